import { execSync } from "node:child_process";
import { type RunSettings, TOLERANCE } from "./command.ts";

/** What a peer prints for each model, as one line of JSON. */
export interface PeerRow {
  assemble: number;
  solve: number;
  total: number;
  dofs: number;
  iterations?: number;
  energy?: number;
}

export interface PeerRun {
  name: string;
  rows: PeerRow[];
  seconds: number;
}

export function splitPeer(peer: string): { name: string; command: string } {
  const split = peer.indexOf("=");
  if (split < 1) throw new Error(`--peer takes NAME=COMMAND, not "${peer}"`);
  return { name: peer.slice(0, split), command: peer.slice(split + 1) };
}

/** Runs `NAME=COMMAND` in a shell, with the same job in JSON on its standard input. With no `problem`, it is the wave. */
export function timePeer(peer: string, settings: RunSettings, problem = {}): PeerRun {
  const { name, command } = splitPeer(peer);
  const { models, degree, refine, threads, tolerance = TOLERANCE } = settings;
  const input = JSON.stringify({ models, degree, refine, threads, tolerance, ...problem });
  const start = performance.now();
  const output = execSync(command, { input, encoding: "utf8", stdio: ["pipe", "pipe", "inherit"] });
  const seconds = (performance.now() - start) / 1000;
  const rows = output.split("\n").flatMap((line): PeerRow[] => (line.startsWith("{") ? [JSON.parse(line)] : []));
  if (rows.length === 0) throw new Error(`${peer} printed no line of JSON`);
  return { name, rows, seconds };
}
