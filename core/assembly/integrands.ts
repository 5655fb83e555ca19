import { addressOf } from "../kernels/kernels.ts";
import type { Machine } from "../kernels/linear-map.ts";
import type { Field } from "../physics/field.ts";
import { type Face, tangentAxesOf } from "../splines/model.ts";
import { type Grid, type Shape, type ShapeSamples, sampleShape } from "./sampling.ts";

/** The part of an integral that depends on the shape: what multiplies the basis functions, in parameter space. */
export interface Integrand {
  patch: number;
  /** Where the integral is over one face. */
  face?: Face;
  /** Whether its components are uu, vv, ww, uv, uw and vw of a symmetric tensor. */
  tensor: boolean;
  smooth: boolean;
  /** One component after another, in scratch memory. */
  sample(grid: Grid): Float64Array;
}

export function sampleField({ scratch }: Machine, field: Field, samples: ShapeSamples): Float64Array {
  const values = scratch.take(samples.count);
  if (field.constant === undefined) field.evaluate(samples.points(), values);
  else values.fill(field.constant);
  return values;
}

/** |J| at each sample. */
export function sampleVolumes({ kernels, scratch }: Machine, { count, tangents }: ShapeSamples): Float64Array {
  const volumes = scratch.take(count);
  kernels.metric(count, addressOf(tangents), addressOf(volumes), 0, 1);
  return volumes;
}

function sampleAreas({ scratch }: Machine, { count, tangents }: ShapeSamples, face: Face): Float64Array {
  const [a, b] = tangentAxesOf(face).map((axis) => 3 * axis * count);
  const areas = scratch.take(count);
  for (let x = 0, y = count, z = 2 * count; x < count; x++, y++, z++) {
    const normalX = tangents[a + y] * tangents[b + z] - tangents[a + z] * tangents[b + y];
    const normalY = tangents[a + z] * tangents[b + x] - tangents[a + x] * tangents[b + z];
    const normalZ = tangents[a + x] * tangents[b + y] - tangents[a + y] * tangents[b + x];
    areas[x] = Math.sqrt(normalX * normalX + normalY * normalY + normalZ * normalZ);
  }
  return areas;
}

/** Multiplies every component by the same factors. */
export function scaleComponents({ kernels }: Machine, components: Float64Array, factors: Float64Array): void {
  for (let at = 0; at < components.length; at += factors.length) {
    kernels.scale(factors.length, addressOf(components, at), addressOf(components, at), addressOf(factors));
  }
}

/** coefficient · |J| DF⁻¹ DF⁻ᵀ. */
export function sampleDiffusion(machine: Machine, samples: ShapeSamples, coefficient: Field): Float64Array {
  const { count, tangents } = samples;
  const tensor = machine.scratch.take(6 * count);
  const volumes = machine.scratch.take(count);
  machine.kernels.metric(count, addressOf(tangents), addressOf(volumes), addressOf(tensor), coefficient.constant ?? 1);
  if (coefficient.constant === undefined) scaleComponents(machine, tensor, sampleField(machine, coefficient, samples));
  return tensor;
}

export function diffusionIntegrand(machine: Machine, patch: number, shape: Shape, coefficient: Field): Integrand {
  return {
    patch,
    tensor: true,
    smooth: coefficient.smooth,
    sample: (grid) => sampleDiffusion(machine, sampleShape(machine, shape, grid), coefficient),
  };
}

/** Each of `fields` times the element of volume, or of area on a face. */
export function densityIntegrand(
  machine: Machine,
  patch: number,
  shape: Shape,
  fields: Field[],
  face?: Face,
): Integrand {
  const sample = (grid: Grid): Float64Array => {
    const samples = sampleShape(machine, shape, grid);
    const measure = face === undefined ? sampleVolumes(machine, samples) : sampleAreas(machine, samples, face);
    const densities = machine.scratch.take(fields.length * samples.count);
    fields.forEach((field, index) => {
      const values = addressOf(sampleField(machine, field, samples));
      machine.kernels.scale(samples.count, addressOf(densities, index * samples.count), values, addressOf(measure));
    });
    return densities;
  };
  return { patch, face, tensor: false, smooth: fields.every((field) => field.smooth), sample };
}
