import { type ErrorModel, type Outlook, roundKw } from "./outlook.ts";

/**
 * A Kalman filter's belief about one series' error at `step`:
 *
 *   measured = dayAhead + exposure × (slow + fast) + noise
 */
export interface Correction {
  step: number;
  measuredKw: number;
  slowKw: number;
  fastKw: number;
  slowVariance: number;
  fastVariance: number;
  covariance: number;
}

/** What the filter leaves unexplained, such as sun where none was forecast, fades in about this time. */
const RESIDUAL_HOURS = 0.5;

export function noCorrection({ slowSpread, fastSpread }: ErrorModel): Correction {
  const variances = { slowVariance: slowSpread ** 2, fastVariance: fastSpread ** 2, covariance: 0 };
  return { step: 0, measuredKw: 0, slowKw: 0, fastKw: 0, ...variances };
}

export function observe(outlook: Outlook, before: Correction, step: number, kw: number, stepHours: number): Correction {
  const { slowSpread, slowHours, fastSpread, fastHours, noiseSpread } = outlook.errors;
  const hours = (step - before.step) * stepHours;
  const slowKept = Math.exp(-hours / slowHours);
  const fastKept = Math.exp(-hours / fastHours);
  const slowKw = before.slowKw * slowKept;
  const fastKw = before.fastKw * fastKept;
  const slowVariance = before.slowVariance * slowKept ** 2 + slowSpread ** 2 * (1 - slowKept ** 2);
  const fastVariance = before.fastVariance * fastKept ** 2 + fastSpread ** 2 * (1 - fastKept ** 2);
  const covariance = before.covariance * slowKept * fastKept;

  const measuredKw = roundKw(kw);
  const exposure = outlook.exposure[step];
  const surpriseKw = measuredKw - outlook.dayAheadKw[step] - exposure * (slowKw + fastKw);
  const slowLink = exposure * (slowVariance + covariance);
  const fastLink = exposure * (fastVariance + covariance);
  // Short steps bring more readings but no more knowledge, so each one counts for less.
  const surpriseVariance = exposure * (slowLink + fastLink) + noiseSpread ** 2 / stepHours;
  return {
    step,
    measuredKw,
    slowKw: slowKw + (slowLink * surpriseKw) / surpriseVariance,
    fastKw: fastKw + (fastLink * surpriseKw) / surpriseVariance,
    slowVariance: slowVariance - slowLink ** 2 / surpriseVariance,
    fastVariance: fastVariance - fastLink ** 2 / surpriseVariance,
    covariance: covariance - (slowLink * fastLink) / surpriseVariance,
  };
}

/** The forecast from the correction's step, where it is the measurement, to the end of the day. */
export function correctedKw(outlook: Outlook, correction: Correction, stepHours: number): number[] {
  const { dayAheadKw, exposure, ceilingKw, errors } = outlook;
  const { step, measuredKw } = correction;
  const slowKept = Math.exp(-stepHours / errors.slowHours);
  const fastKept = Math.exp(-stepHours / errors.fastHours);
  const residualKept = Math.exp(-stepHours / RESIDUAL_HOURS);

  let { slowKw, fastKw } = correction;
  let residualKw = measuredKw - dayAheadKw[step] - exposure[step] * (slowKw + fastKw);
  const values = [measuredKw];
  for (let later = step + 1; later < dayAheadKw.length; later++) {
    slowKw *= slowKept;
    fastKw *= fastKept;
    residualKw *= residualKept;
    const kw = dayAheadKw[later] + exposure[later] * (slowKw + fastKw) + residualKw;
    // Only a series that has been negative, a net base load, may be forecast so.
    const floorKw = Math.min(0, measuredKw, dayAheadKw[later]);
    values.push(roundKw(Math.max(floorKw, Math.min(Math.max(ceilingKw[later], measuredKw), kw))));
  }
  return values;
}
