import loadHighs, { type Highs, type Model, type ModelData, type OptionValue } from "highs";

export type { Highs };

export function loadSolver(): Promise<Highs> {
  return loadHighs();
}

/** The caller disposes of the model: its memory is out of the garbage collector's reach. */
export function openModel(highs: Highs, data: ModelData, options: Record<string, OptionValue>): Model {
  const model = highs.createModel();
  model.options.set({ output_flag: false, ...options });
  model.passModel(data);
  return model;
}

/** Runs one model to its end, and reads what is wanted from it. */
export function solveOnce<Result>(
  highs: Highs,
  data: ModelData,
  options: Record<string, OptionValue>,
  read: (model: Model) => Result,
): Result {
  const model = openModel(highs, data, options);
  try {
    model.run();
    return read(model);
  } finally {
    model.dispose();
  }
}
