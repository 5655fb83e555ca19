import { deflateRawSync } from "node:zlib";
import { NODE_STEPS, type PackedIntegers, type PackedValues } from "../data.ts";

export function packIntegers(values: ArrayLike<number>, stride = 1): PackedIntegers {
  const bytes = new Uint8Array(5 * values.length);
  let end = 0;
  for (let at = 0; at < values.length; at++) {
    const step = values[at] - (at < stride ? 0 : values[at - stride]);
    let rest = ((step << 1) ^ (step >> 31)) >>> 0;
    for (; rest > 127; rest >>>= 7) bytes[end++] = rest | 128;
    bytes[end++] = rest;
  }
  return {
    count: values.length,
    stride,
    text: deflateRawSync(bytes.subarray(0, end), { level: 3 }).toString("base64"),
  };
}

/** Each component at some nodes, or at all. Its range is that of all nodes, so that thinning hides no peak. */
export function packComponents(values: ArrayLike<number>, components: number, nodes?: number[]): PackedValues[] {
  return Array.from({ length: components }, (_, component) => {
    let [low, high] = [Infinity, -Infinity];
    for (let at = component; at < values.length; at += components) {
      if (!Number.isFinite(values[at])) continue;
      if (values[at] < low) low = values[at];
      if (values[at] > high) high = values[at];
    }
    const scale = high > low ? NODE_STEPS / (high - low) : 0;
    const steps = new Uint16Array(nodes?.length ?? values.length / components);
    for (let at = 0; at < steps.length; at++) {
      steps[at] = Math.round((values[components * (nodes ? nodes[at] : at) + component] - low) * scale);
    }
    return { ...packIntegers(steps), range: low <= high ? [low, high] : [0, 0] };
  });
}
