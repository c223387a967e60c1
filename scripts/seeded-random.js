/** The same numbers for the same seed, on any machine: `next` is uniform in [0, 1). */
export function seededRandom(seed) {
  let state = BigInt(seed) * 7919n + 1n;
  const next = () => {
    // A 64-bit linear congruential step, read from its high bits.
    state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
    return Number(state >> 11n) / 2 ** 53;
  };
  for (let warmUp = 0; warmUp < 4; warmUp++) next();
  return {
    next,
    between: (low, high) => low + next() * (high - low),
    pick: (items) => items[Math.floor(next() * items.length)],
    normal: () => Math.sqrt(-2 * Math.log(1 - next())) * Math.cos(2 * Math.PI * next()),
  };
}
