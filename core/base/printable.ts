/** Text from a user's files, with nothing in it that a terminal would act on. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, "?");
