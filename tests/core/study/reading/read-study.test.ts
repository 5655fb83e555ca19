import fc from "fast-check";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import * as z from "zod";
import { InputError } from "../../../../core/base/errors.ts";
import { readStudy } from "../../../../core/study/reading/read-study.ts";
import { studySchema } from "../../../../core/study/schema/schema.ts";

const STUDY = `models: [shapes/*.xml]
physics:
  type: heat
  source: 2*x
boundary:
  - { on: all, convection: { coefficient: 25, ambient: 20 } }
  - { on: [{ where: "z < 1e-6" }, { patch: 3, side: u1 }, 4], temperature: 1e-3 }
`;
const read = (text: string | Buffer) => readStudy(Buffer.from(text));

test("fills in the defaults", () => {
  expect(read(STUDY)).toMatchObject({
    method: "lookup",
    physics: { type: "heat", source: "2*x" },
    boundary: [{ on: "all" }, { temperature: 0.001 }],
    output: { fields: true, report: true, matrix: false },
  });
});

test("reads quoted numbers and any letter case as they are meant", () => {
  const typed = `${STUDY.replace("u1", "U1").replace("patch: 3", 'patch: "3"').replace("type: heat", "type: HEAT")}
parameters: { k: " 2 ", q: ["10", "2.5e1"], h: { from: "1", to: "2", count: "3" } }
output: { fields: "False" }
units: { length: MM }`;
  expect(read(typed)).toEqual(
    read(`${STUDY}
parameters: { k: 2, q: [10, 25], h: { from: 1, to: 2, count: 3 } }
output: { fields: false }
units: { length: mm }`),
  );
});

test.each([
  ["physics: { conductivity: 1 + t }", /"t" is unknown here.*time\.end/],
  ["physics: { source: T }", /Only a conductivity may depend/],
  ["physics: { initial: 3 }", /Give time\.end too/],
  ["physics: { initial: 3 }\ntime: { end: 1 }", /physics\.density: transient heat needs this key, or a material/],
  ["physics: { material: aluminum-6061 }", /aluminium-6061/],
  ["physics: { young: 1 }", /heat does not use this.*elasticity/],
  [
    "physics: { conductivity: 1 + T }\ngradients: [energy]",
    /do not cover radiation, or a conductivity that depends on T/,
  ],
])("refuses %j before any work", (keys, message) => {
  expect(() => read(`models: a.xml\nboundary: []\n${keys}`)).toThrow(message);
});

test.each([
  ["a byte order mark and CRLF", `\ufeff${STUDY.replaceAll("\n", "\r\n")}`],
  ["UTF-16", Buffer.from(`\ufeff${STUDY}`, "utf16le")],
  ["JSON with tabs", JSON.stringify(read(STUDY), null, "\t")],
  ["YAML 1.1", `%YAML 1.1\n---\n${STUDY}`],
  ["document marks", `---\n${STUDY}---\n`],
  ["an emptied section", `${STUDY}solver:\n  # tolerance: 1e-8\n`],
  ["a merge key", STUDY.replace("type: heat", "<<: { type: heat }")],
])("reads %s like a clean file", (_, text) => {
  expect(read(text)).toEqual(read(STUDY));
});

test.each([
  ["source", "sorce", /^line 4, physics: unknown key "sorce". Did you mean "source"\?$/],
  ["models", "Models", /^line 1: unknown key "Models". Did you mean "models"/],
  ["type", "__proto__", /unknown key "__proto__"/],
  ["side", "sied", /line 7, boundary\[1\].on\[1\]: unknown key "sied"/],
  [", side: u1", "", /`patch` with `side`/],
  ["patch: 3", "patch: 1.5", /patch: expected a whole number, but found 1.5/],
  ["patch: 3", "patch: -1", /at least 0, but is -1/],
  ["on: all, ", "", /boundary\[0\].on: this key is missing/],
  ["1e-3", "1,5", /decimals with a point/],
  ["1e-3", "1, flux: 2", /fixed temperature takes no flux/],
  ["1e-3", ".nan", /temperature: expected a number, or text, but found NaN/],
  ["2*x", "", /source: expected a number, or text, or a list, but found nothing/],
  ["2*x", "2*q", /line 4, physics.source: .*"q" is unknown/],
  ["25", "-25", /must be finite and not negative/],
  ["z < 1e-6", "z - 1", /where: "z - 1" is not a test/],
  ["shapes/*.xml", "*.xml", /line 1: .*Put a pattern in quotes/],
  ["type: heat", "type:\u00a0heat", /no-break/],
  ["models", "```yaml\nmodels", /backticks/],
  ["models", "// a study\nmodels", /comment with #/],
  ["  type", "\ttype", /line 3: .*Indent with spaces/],
  ["type: heat", "source: 1", /line 4: the key "source" is there twice/],
  ["boundary:", "---\nboundary:", /second document/],
  ["[shapes/*.xml]", "&a [*a]", /models\[0\]: expected text/],
  [STUDY, "# nothing", /empty/],
  [STUDY, "- 1", /not a study/],
])("says what is wrong when %j becomes %j", (from, to, message) => {
  expect(() => read(STUDY.replace(from, to))).toThrow(message);
});

test("refuses input past its limits", () => {
  const copies = Array.from({ length: 12 }, (_, n) => `k${n + 1}: &k${n + 1} [${`*k${n},`.repeat(9)}]`);
  expect(() => read(`k0: &k0 [x]\n${copies.join("\n")}`)).toThrow(/aliases expand/);
  expect(() => read("[".repeat(1e6))).toThrow(/nesting/);
  expect(() => read("- ".repeat(1e6))).toThrow(/nesting/);
  expect(() => read(STUDY + "#".repeat(5e6))).toThrow(/limit of 4 MB/);
});

test("any damage gives a study or an InputError", () => {
  const spliced = fc
    .tuple(fc.nat(STUDY.length), fc.nat(6), fc.string({ maxLength: 4 }))
    .map(([at, cut, text]) => STUDY.slice(0, at) + text + STUDY.slice(at + cut));
  const retyped = fc
    .tuple(fc.constantFrom(...Object.keys(studySchema.shape)), fc.jsonValue({ maxDepth: 2 }))
    .map(([key, value]) => stringify({ ...read(STUDY), [key]: value }));
  const holds = (text) => {
    try {
      return read(text).physics.type === "heat";
    } catch (error) {
      return error instanceof InputError;
    }
  };
  fc.assert(fc.property(fc.oneof(spliced, retyped), holds), { seed: 1, numRuns: 600 });
});

test("the published JSON Schema is current (`npx vitest run read-study -u` writes it)", async () => {
  const schema = z.toJSONSchema(studySchema, { io: "input", target: "draft-7" });
  expect(schema.required).toEqual(["models", "physics", "boundary"]);
  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot("../../../../study.schema.json");
});
