import { PREFIX } from "../settings.ts";

export interface RoundId {
  run: string;
  /** 1 for the submission, and one more for each retry. A late message of one round cannot disturb the next. */
  round: number;
}

/** The time of submission in UTC, and six random digits. */
export const RUN_ID = /^\d{8}-\d{6}-[0-9a-f]{6}$/;

/** Holds an empty object for each run, so that listing the runs does not list their results. */
export const RUN_INDEX = `${PREFIX.runs}index/`;

export const inputKey = (hash: string): string => PREFIX.inputs + hash;

export const packKey = (hash: string): string => `${inputKey(hash)}.br`;

export const roundKey = ({ run, round }: RoundId, name: string): string => `${PREFIX.runs}${run}/${round}/${name}`;

export const RECORD = {
  manifest: "manifest.json",
  fannedOut: "fanned-out.json",
  stop: "stop.json",
  end: "end.json",
} as const;

/** The model's place keeps the key its own, so the name can be cut down to what every store takes. */
export const resultKey = (run: string, index: number, name: string): string =>
  `${PREFIX.runs}${run}/results/${index}-${name.replace(/[^\w.-]/g, "_")}`;
