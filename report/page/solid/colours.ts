import { interpolateRdYlBu } from "d3-scale-chromatic";
import { CanvasTexture, DoubleSide, ShaderMaterial, Vector2 } from "three";
import type { Range } from "../../data.ts";
import { box, span } from "../dom.ts";
import { figureTo } from "../format.ts";

const STOPS = 64;
const LEGEND_STEPS = 4;
const CONTOURS = 3 * LEGEND_STEPS;

/** From blue to red, without the darkest ends, in which no shading would show. */
const COLOURS = Array.from({ length: STOPS }, (_, index) => interpolateRdYlBu(0.96 - (0.93 * index) / (STOPS - 1)));

/** A uniform field would otherwise be painted by its rounding errors. */
export function widened([low, high]: Range): Range {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const margin = high - low > 1e-7 * size ? 0 : 0.01 * size || 1;
  return [low - margin, high + margin];
}

export function legend([low, high]: Range, title: string): HTMLElement {
  const step = (high - low) / LEGEND_STEPS;
  const bar = box("ramp");
  bar.style.background = `linear-gradient(to right, ${COLOURS.join()})`;
  const ticks = Array.from({ length: LEGEND_STEPS + 1 }, (_, index) =>
    span("", figureTo(low + index * step, step / 20)),
  );
  return box("legend", box("legend-title", title), bar, box("ticks", ...ticks));
}

function rampTexture(): CanvasTexture {
  const canvas = Object.assign(document.createElement("canvas"), { width: STOPS, height: 1 });
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  COLOURS.forEach((colour, index) => {
    context.fillStyle = colour;
    context.fillRect(index, 0, 1, 1);
  });
  return Object.assign(new CanvasTexture(canvas), { generateMipmaps: false });
}

/** How bright a surface is, by its normal. Either side may face the eye. */
export const LIGHT = `
  float light(vec3 facing) {
    vec3 n = facing / max(length(facing), 1e-20);
    n *= n.z < 0.0 ? -1.0 : 1.0;
    return 0.58 + 0.17 * n.z + 0.3 * max(0.0, dot(n, normalize(vec3(-0.4, 0.6, 0.7))));
  }`;

export const BEHIND_LINES = { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 };

const VERTEX_SHADER = `
  #include <clipping_planes_pars_vertex>
  attribute float value;
  uniform vec2 levels;
  varying float level;
  varying vec3 facing;
  void main() {
    level = mix(levels.x, levels.y, value);
    facing = normalMatrix * normal;
    vec4 mvPosition = modelViewMatrix * vec4(position, 1.0);
    gl_Position = projectionMatrix * mvPosition;
    #include <clipping_planes_vertex>
  }`;

const FRAGMENT_SHADER = `
  #include <clipping_planes_pars_fragment>
  uniform sampler2D ramp;
  uniform float shading;
  varying float level;
  varying vec3 facing;
  ${LIGHT}
  void main() {
    float band = level * ${CONTOURS}.0;
    float width = fwidth(band);
    float line = 1.0 - smoothstep(0.3, 1.1, abs(band - round(band)) / max(width, 1e-6));
    line *= step(1e-4, width) * step(0.5, band) * step(band, ${CONTOURS}.0 - 0.5);
    vec4 diffuseColor = texture2D(ramp, vec2(level, 0.5));
    #include <clipping_planes_fragment>
    gl_FragColor = vec4(diffuseColor.rgb * (1.0 - 0.22 * line) * mix(1.0, light(facing), shading), 1.0);
  }`;

/**
 * Looks a colour up for each pixel, so that the scale holds between vertices too, and draws contours. The uniform
 * `levels` says where on the scale the field's own lowest and highest values lie.
 */
export function fieldMaterial(shading: number): ShaderMaterial {
  return new ShaderMaterial({
    uniforms: { ramp: { value: rampTexture() }, levels: { value: new Vector2(0, 1) }, shading: { value: shading } },
    vertexShader: VERTEX_SHADER,
    fragmentShader: FRAGMENT_SHADER,
    side: DoubleSide,
    clipping: true,
    ...BEHIND_LINES,
  });
}
