import {
  type Board,
  copyBoard,
  costPerHour,
  fall,
  type Lever,
  NEGLIGIBLE_COST,
  NEGLIGIBLE_KW,
  relieveExport,
  relieveImport,
  rise,
  transfer,
} from "./levers.ts";

/** Each move ends where a cost bends or a lever stops, so a descent needs only a few for each lever. */
const MAX_MOVES_PER_LEVER = 16;
/** Enough for every set of eight levers. */
const MAX_SETS = 256;

/** The paper's S2: the board whose cost is nearest to `targetPerHour`. Of equals, one that moves little. */
export function matchCost(start: Board, targetPerHour: number): Board {
  const excess = costPerHour(start) - targetPerHour;
  if (Math.abs(excess) <= NEGLIGIBLE_COST) return start;
  return excess > 0 ? lowerCost(start, targetPerHour) : raiseCost(start, targetPerHour);
}

function movable({ renewables, equipment }: Board): Lever[] {
  return [renewables, ...equipment.filter(({ full }) => full)];
}

/** The cost is convex while importing and while exporting, but not across both when selling pays more than buying. */
function lowerCost(start: Board, targetPerHour: number): Board {
  const importing = start.grid.kw >= 0;
  const near = copyBoard(start);
  descend(near, importing, targetPerHour);
  if (costPerHour(near) <= targetPerHour + NEGLIGIBLE_COST) return near;

  const far = copyBoard(near);
  (importing ? relieveImport : relieveExport)(far.grid, 0, movable(far));
  if (Math.abs(far.grid.kw) > NEGLIGIBLE_KW) return near;
  descend(far, !importing, targetPerHour);
  return costPerHour(far) < costPerHour(near) - NEGLIGIBLE_COST ? far : near;
}

/** Lowers the cost to the target or its least, with the grid kept on one side of zero. */
function descend(board: Board, importing: boolean, targetPerHour: number): void {
  const { lowKw, highKw } = board.grid;
  Object.assign(board.grid, importing ? { lowKw: 0 } : { highKw: 0 });
  const levers = [board.grid, ...movable(board)];
  for (let moves = 0; moves < MAX_MOVES_PER_LEVER * levers.length; moves++) {
    const excess = costPerHour(board) - targetPerHour;
    const move = excess > NEGLIGIBLE_COST ? steepestMove(levers) : undefined;
    if (!move) break;
    transfer(move.rising, move.falling, Math.min(move.roomKw, excess / move.savingPerKwh));
  }
  Object.assign(board.grid, { lowKw, highKw });
}

/** The transfer that saves most for each kW by which a battery or a generator leaves its setpoint. */
function steepestMove(levers: readonly Lever[]) {
  const disturbs = ({ kind }: Lever) => Number(kind === "battery" || kind === "generator");
  let steepest: { rising: Lever; falling: Lever; roomKw: number; savingPerKwh: number; merit: number } | undefined;
  for (const rising of levers) {
    for (const falling of levers) {
      const [up, down] = [rise(rising), fall(falling)];
      const roomKw = Math.min(up.roomKw, down.roomKw);
      const savingPerKwh = down.perKwh - up.perKwh;
      if (rising === falling || roomKw <= NEGLIGIBLE_KW || savingPerKwh <= NEGLIGIBLE_COST) continue;
      const merit = savingPerKwh / (disturbs(rising) + disturbs(falling));
      if (!steepest || merit > steepest.merit) steepest = { rising, falling, roomKw, savingPerKwh, merit };
    }
  }
  return steepest;
}

/**
 * Raises the cost only by keeping energy: storing more, or drawing less from a battery or a generator.
 * The greatest cost lies where each lever but one is untouched or at its lowest, so those sets are searched,
 * the levers that add most for each kW first.
 */
function raiseCost(start: Board, targetPerHour: number): Board {
  const order = start.equipment
    .map((lever, at) => ({ lever, at }))
    .filter(({ lever }) => lever.full && lever.kw - lever.lowKw > NEGLIGIBLE_KW)
    .sort((one, other) => meanSavingPerKwh(one.lever) - meanSavingPerKwh(other.lever))
    .map(({ at }) => at);
  const seen = new Set<string>();
  let nearest = start;
  const reached = () => costPerHour(nearest) >= targetPerHour - NEGLIGIBLE_COST;

  function search(from: Board, untouched: number[]): void {
    for (const at of untouched) {
      if (reached() || seen.size > MAX_SETS + order.length) return;
      const board = copyBoard(from);
      while (!reached() && keepMore(board, board.equipment[at], targetPerHour)) {
        if (costPerHour(board) > costPerHour(nearest) + NEGLIGIBLE_COST) nearest = copyBoard(board);
      }
      const rest = untouched.filter((other) => other !== at);
      if (fall(board.equipment[at]).roomKw > NEGLIGIBLE_KW || seen.has(rest.join())) continue;
      seen.add(rest.join());
      search(board, rest);
    }
  }
  search(start, order);
  return nearest;
}

/** What a lever's own cost falls by for each kWh, on its whole way down. */
function meanSavingPerKwh({ kw, lowKw, abovePerKwh, belowPerKwh }: Lever): number {
  return (Math.max(0, kw) * abovePerKwh + (Math.min(0, kw) - lowKw) * belowPerKwh) / (kw - lowKw);
}

/** Lowers a lever to the next bend or the target. Curtailed power makes up for it before any is bought. */
function keepMore(board: Board, lever: Lever, targetPerHour: number): boolean {
  const spare = board.grid.abovePerKwh >= 0 && rise(board.renewables).roomKw > NEGLIGIBLE_KW;
  const rising = spare ? board.renewables : board.grid;
  const [up, down] = [rise(rising), fall(lever)];
  const addedPerKwh = up.perKwh - down.perKwh;
  const neededKw = addedPerKwh > NEGLIGIBLE_COST ? (targetPerHour - costPerHour(board)) / addedPerKwh : Infinity;
  const kw = Math.min(up.roomKw, down.roomKw, neededKw);
  if (kw <= NEGLIGIBLE_KW) return false;
  transfer(rising, lever, kw);
  return true;
}
