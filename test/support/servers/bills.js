import Big from 'big.js';
import { stringify } from 'lossless-json';

/** Records that share the list of keys that `keysOf` gives. */
export function groupsOf(records, keysOf) {
  const groups = new Map();
  for (const record of records) {
    const keys = keysOf(record);
    const id = JSON.stringify(keys);
    if (!groups.has(id)) groups.set(id, { keys, members: [] });
    groups.get(id).members.push(record);
  }
  return [...groups.values()];
}

export function totalOf(records, amountOf = (record) => record.amount) {
  return records.reduce((sum, record) => sum.plus(amountOf(record)), Big(0));
}

/** JSON in which each Big is a number with all its digits, small ones with an exponent. */
export function jsonWithNumbers(value) {
  const exact = { test: (item) => item instanceof Big, stringify: (item) => item.toString() };
  return stringify(value, undefined, undefined, [exact]);
}
