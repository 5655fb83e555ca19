/** JSON that cannot end the script element which holds it. */
export const scriptJson = (value: unknown): string => JSON.stringify(value).replaceAll("<", "\\u003c");

export const bytesOf = (value: unknown): number => Buffer.byteLength(scriptJson(value));
