import { inflateSync } from "fflate";
import { NODE_STEPS, type PackedIntegers, type PackedValues } from "../../data.ts";

export function unpackIntegers({ count, stride, text }: PackedIntegers): Int32Array {
  const characters = atob(text);
  const bytes = inflateSync(new Uint8Array(characters.length).map((_, at) => characters.charCodeAt(at)));
  const values = new Int32Array(count);
  for (let at = 0, byte = 0; at < count; at++) {
    let [folded, shift] = [0, 0];
    do {
      folded |= (bytes[byte] & 127) << shift;
      shift += 7;
    } while (bytes[byte++] > 127);
    values[at] = ((folded >>> 1) ^ -(folded & 1)) + (at < stride ? 0 : values[at - stride]);
  }
  return values;
}

export function unpackValues(packed: PackedValues): Float64Array {
  const [low, high] = packed.range;
  return new Float64Array(unpackIntegers(packed)).map((steps) => low + (steps * (high - low)) / NODE_STEPS);
}
