export { addElement, symmetrize, tensorProduct } from "./immersed-elements";
export { evaluatePowers, pointMoments, polygonPoints } from "./immersed-points";
