import type { Row } from "../core/study/cases/row.ts";
import { columnsOf } from "./columns.ts";
import type { Course } from "./data.ts";
import type { Units } from "./quantities.ts";
import { bytesOf } from "./script-json.ts";

const MOST_TIMES = 400;
export const COURSE_BYTES = 2_000_000;

/** Nested lists of one length, as they stand at one place. */
const stateAt = (lists: object, at: number): object =>
  Object.fromEntries(
    Object.entries(lists).map(([key, list]) => [key, Array.isArray(list) ? list[at] : stateAt(list, at)]),
  );

/** The histories of transient rows: of as many of `members` as there is room for, in that order. */
export function coursesOf(rows: readonly Row[], members: number[], units?: Units): Course[] {
  const courses: Course[] = [];
  let left = COURSE_BYTES;
  for (const member of new Set(members)) {
    const { time, ...lists }: { time?: number[] } = Reflect.get(rows[member], "history") ?? {};
    if (!time) continue;
    const length = Math.min(MOST_TIMES, time.length);
    const places = Array.from({ length }, (_, at) => Math.round((at * (time.length - 1)) / (length - 1 || 1)));
    const states = places.map((at) => stateAt(lists, at));
    const course = { member, time: places.map((at) => time[at]), columns: columnsOf(states, units) };
    left -= bytesOf(course);
    if (left < 0) break;
    courses.push(course);
  }
  return courses;
}
