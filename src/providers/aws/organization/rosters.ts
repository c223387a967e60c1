import type { RosterSource, Surroundings } from '../../provider.js';
import type { AwsPayer } from '../config.js';

export const organizationRosters: (
  payers: AwsPayer[],
  surroundings: Surroundings,
) => RosterSource[] = () => [];
