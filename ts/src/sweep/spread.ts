/** At most `most` of the numbers below `count`, evenly spread, with the first and the last. */
export function spread(count: number, most: number): number[] {
  const taken = Math.min(count, most);
  return Array.from({ length: taken }, (_, i) => Math.round((i * (count - 1)) / (taken - 1)) || 0);
}
