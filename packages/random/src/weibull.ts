/** ln Γ(x) for x > 0: Stirling's series, after Γ(x + 1) = x Γ(x) has carried x to where the series is accurate. */
function logGamma(x: number): number {
  if (x < 15) return logGamma(x + 1) - Math.log(x);
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + 1 / (12 * x) - 1 / (360 * x ** 3);
}

/** The Weibull distribution with this mean and shape, as the value that a share `chance` of all draws falls below. */
export function weibull(mean: number, shape: number): (chance: number) => number {
  const logScale = -logGamma(1 + 1 / shape);
  return (chance) => mean * Math.exp(Math.log(-Math.log1p(-chance)) / shape + logScale);
}
