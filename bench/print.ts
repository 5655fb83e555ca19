export const digits = (value: number, count = 3): string =>
  value.toLocaleString("en-US", { maximumSignificantDigits: count });
export const count = (value: number): string => value.toLocaleString("en-US");
export const seconds = (value: number): string => `${digits(value)} s`;
export const times = (value: number): string => `${digits(value)}×`;
export const percent = (share: number): string => `${digits(100 * share, 2)}%`;
export const megabytes = (bytes: number): string => `${digits(bytes / 1e6)} MB`;

export const printRow = (...cells: (string | number)[]): void => console.log(`| ${cells.join(" | ")} |`);

/** Starts a Markdown table, whose rows are printed as they are measured. */
export function printHeader(title: string, ...columns: string[]): void {
  console.log(`\n${title}\n`);
  printRow(...columns);
  printRow(...columns.map(() => "---"));
}
