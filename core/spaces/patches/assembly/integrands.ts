import type { Field } from "../../../base/field.ts";
import type { Triple } from "../../../base/triple.ts";
import { type Face, tangentAxesOf } from "../../../geometry/splines/model.ts";
import { addressOf } from "../../../numerics/kernels/kernels.ts";
import type { Machine } from "../../../numerics/kernels/linear-map.ts";
import { type Grid, type Shape, type ShapeSamples, sampleShape } from "./sampling.ts";

/** The part of an integral that depends on the shape: what multiplies the basis functions, in parameter space. */
export interface Integrand {
  patch: number;
  /** Where the integral is over one face. */
  face?: Face;
  /** Whether its first components are uu, vv, ww, uv, uw and vw of a symmetric tensor. */
  tensor: boolean;
  smooth: boolean;
  /** Whether it is a load with a test in its formula, across which it may jump. */
  jumps?: boolean;
  /** One component after another, in scratch memory. */
  sample(grid: Grid): Float64Array;
}

export function sampleField({ scratch }: Machine, field: Field, samples: ShapeSamples): Float64Array {
  const values = scratch.take(samples.count);
  if (field.constant !== undefined) return values.fill(field.constant);
  field.evaluate(
    field.state ? { ...samples.points(), state: samples.valuesOf(field.state) } : samples.points(),
    values,
  );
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

/** One value, or one along each of x, y and z. */
export type Diffusion = Field | Triple<Field>;

/** Stretching each coordinate by 1 / √coefficient makes the material isotropic. */
function sampleOrthotropic(machine: Machine, samples: ShapeSamples, coefficients: Triple<Field>): Float64Array {
  const { count } = samples;
  const [tensor, volumes] = [machine.scratch.take(6 * count), machine.scratch.take(count)];
  const [tangents, factors] = [machine.scratch.copyOf(samples.tangents), machine.scratch.take(count).fill(1)];
  coefficients.forEach((coefficient, axis) => {
    const values = sampleField(machine, coefficient, samples);
    for (let sample = 0; sample < count; sample++) {
      const root = Math.sqrt(values[sample]);
      factors[sample] *= root;
      for (let at = axis * count + sample; at < 9 * count; at += 3 * count) tangents[at] /= root;
    }
  });
  machine.kernels.metric(count, addressOf(tangents), addressOf(volumes), addressOf(tensor), 1);
  scaleComponents(machine, tensor, factors);
  return tensor;
}

/** |J| DF⁻¹ coefficient DF⁻ᵀ. */
export function sampleDiffusion(machine: Machine, samples: ShapeSamples, coefficient: Diffusion): Float64Array {
  if (Array.isArray(coefficient)) return sampleOrthotropic(machine, samples, coefficient);
  const { count, tangents } = samples;
  const tensor = machine.scratch.take(6 * count);
  const volumes = machine.scratch.take(count);
  machine.kernels.metric(count, addressOf(tangents), addressOf(volumes), addressOf(tensor), coefficient.constant ?? 1);
  if (coefficient.constant === undefined) scaleComponents(machine, tensor, sampleField(machine, coefficient, samples));
  return tensor;
}

/**
 * With `mass`, a seventh component holds mass · |J|. That takes Gauss points, so that it agrees to rounding with the
 * load that a solution puts through the same mass.
 */
export function diffusionIntegrand(
  machine: Machine,
  patch: number,
  shape: Shape,
  coefficient: Diffusion,
  mass?: Field,
): Integrand {
  const sample = (grid: Grid): Float64Array => {
    const samples = sampleShape(machine, shape, grid);
    const tensor = sampleDiffusion(machine, samples, coefficient);
    if (!mass) return tensor;
    const all = machine.scratch.take(7 * samples.count);
    all.set(tensor);
    const [density, volumes] = [sampleField(machine, mass, samples), sampleVolumes(machine, samples)];
    machine.kernels.scale(samples.count, addressOf(all, tensor.length), addressOf(density), addressOf(volumes));
    return all;
  };
  return { patch, tensor: true, smooth: !mass && [coefficient].flat().every((field) => field.smooth), sample };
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
  const jumps = fields.some(({ switches = [] }) => switches.length > 0);
  return { patch, face, tensor: false, smooth: fields.every((field) => field.smooth), jumps, sample };
}
