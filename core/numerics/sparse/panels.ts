import { type Analysis, PANEL_WIDTH } from "./symbolic.ts";

/** Consecutive columns of the factor, each stored over the same rows. The first rows are the columns themselves. */
export interface Panel {
  first: number;
  width: number;
  height: number;
  /** Where its rows start in the layout's `rows`, and its numbers in the factor. */
  rowsAt: number;
  valuesAt: number;
  /** Triples: an earlier panel, the first of its rows that is a column here, and how many are. */
  updates: number[];
}

export interface PanelLayout {
  panels: Panel[];
  rows: Int32Array;
  /** Lists of panels. A panel needs only earlier ones of its list, and those of earlier lists. */
  tasks: number[][];
}

/** The rows of each supernode, in nodes: its own, the matrix's below them, and its children's. */
function supernodeRows({ pattern: { size, starts, columns }, tree, supernodes }: Analysis): Int32Array[] {
  const { order, positions, parents, counts } = tree;
  const marks = new Int32Array(size).fill(-1);
  const all: Int32Array[] = [];
  // In postorder, the children of a supernode are the last that still wait for a parent.
  const waiting: number[] = [];
  for (let supernode = 0; supernode + 1 < supernodes.length; supernode++) {
    const [first, end] = [supernodes[supernode], supernodes[supernode + 1]];
    const rows = new Int32Array(end - first + counts[end - 1] - 1);
    let count = 0;
    const add = (row: number): void => {
      if (row < first || marks[row] === supernode) return;
      marks[row] = supernode;
      rows[count++] = row;
    };
    for (let column = first; column < end; column++) {
      add(column);
      for (let at = starts[order[column]], last = starts[order[column] + 1]; at < last; at++)
        add(positions[columns[at]]);
    }
    while (waiting.length > 0 && parents[supernodes[waiting[waiting.length - 1] + 1] - 1] < end) {
      const below = all[waiting.pop() as number];
      for (let at = 0; at < below.length; at++) add(below[at]);
    }
    if (parents[end - 1] !== -1) waiting.push(supernode);
    all.push(rows.sort());
  }
  return all;
}

/** A subtree with less than this share of the work is one task. */
const TASK_SHARE = 1 / 128;

/** Small subtrees whole, then the panels above them by level, so that neighbouring tasks seldom wait for each other. */
function tasksOf(panels: Panel[], parents: number[]): number[][] {
  const work = panels.map(({ width, height }) => width * height * height);
  const small = TASK_SHARE * work.reduce((sum, own) => sum + own, 0);
  const levels = panels.map(() => 0);
  parents.forEach((parent, panel) => {
    if (parent === -1) return;
    work[parent] += work[panel];
    levels[parent] = Math.max(levels[parent], levels[panel] + 1);
  });
  const subtrees: number[][] = [];
  const upper: number[] = [];
  let open: number[] = [];
  parents.forEach((parent, panel) => {
    (work[panel] > small ? upper : open).push(panel);
    if (open.length === 0 || (parent !== -1 && work[parent] <= small)) return;
    subtrees.push(open);
    open = [];
  });
  return [...subtrees, ...upper.sort((a, b) => levels[a] - levels[b]).map((panel) => [panel])];
}

export function layOutPanels(analysis: Analysis): PanelLayout {
  const { block, supernodes, unknowns } = analysis;
  const nodeRows = supernodeRows(analysis);
  const rows = new Int32Array(block * nodeRows.reduce((sum, { length }) => sum + length, 0));
  const panels: Panel[] = [];
  const owners = new Int32Array(unknowns);
  let [next, valuesAt] = [0, 0];
  nodeRows.forEach((nodes, supernode) => {
    const [start, end] = [block * supernodes[supernode], block * supernodes[supernode + 1]];
    for (let first = start; first < end; first += PANEL_WIDTH) {
      const width = Math.min(PANEL_WIDTH, end - first);
      const height = block * nodes.length - (first - start);
      owners.fill(panels.length, first, first + width);
      panels.push({ first, width, height, rowsAt: next + first - start, valuesAt, updates: [] });
      valuesAt += width * height;
    }
    for (let at = 0; at < nodes.length; at++) {
      for (let component = 0; component < block; component++) rows[next++] = block * nodes[at] + component;
    }
  });
  const parents = panels.map(({ width, height, rowsAt }) => (height > width ? owners[rows[rowsAt + width]] : -1));
  const tasks = tasksOf(panels, parents);
  for (const source of tasks.flat()) {
    const { width, height, rowsAt } = panels[source];
    for (let from = width, to = width; from < height; from = to) {
      const target = owners[rows[rowsAt + from]];
      while (to < height && owners[rows[rowsAt + to]] === target) to++;
      panels[target].updates.push(source, from, to - from);
    }
  }
  return { panels, rows, tasks };
}
