/** Prints a figure beside its target. A miss fails the benchmark. */
export function target(figure, wanted, met) {
  console.log(`${met ? 'met   ' : 'MISSED'}  ${figure} (target: ${wanted})`);
  if (!met) process.exitCode = 1;
}
