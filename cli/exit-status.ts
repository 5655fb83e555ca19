export const ExitStatus = { solved: 0, modelsFailed: 1, notStarted: 2 } as const;
