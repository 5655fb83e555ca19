import { attempt } from "../../tests/support/known/problems.ts";

const [first = 0, count = 240] = process.argv.slice(2).map(Number);
const attempts = Array.from({ length: count }, (_, index) => attempt(first + index));
type Attempt = (typeof attempts)[number];

const isClose = ({ error, estimate }: Attempt): boolean => estimate <= 3 * error && error <= 3 * estimate;
const missed = attempts.filter(({ error, accuracy, warnings }) => !(error <= accuracy) && warnings.length === 0);
const alarmed = attempts.filter(({ error, accuracy, warnings }) => error <= accuracy / 2 && warnings.length > 0);
const close = attempts.filter(isClose).length;

console.table(
  [...new Set(attempts.map(({ kind }) => kind))].map((kind) => {
    const own = attempts.filter((each) => each.kind === kind);
    return {
      kind,
      problems: own.length,
      "estimate within 3 times": own.filter(isClose).length,
      warned: own.filter(({ warnings }) => warnings.length > 0).length,
      "worst error / accuracy": Number(Math.max(...own.map(({ error, accuracy }) => error / accuracy)).toFixed(2)),
    };
  }),
);
for (const each of missed) console.log("outside the accuracy, with no warning:", each);
for (const each of alarmed) console.log("well within the accuracy, but warned of:", each);
console.log(`The estimate is within 3 times the true error in ${close} of ${count}.`);
process.exitCode = Number(missed.length > 0 || alarmed.length > 0 || close < 0.9 * count);
