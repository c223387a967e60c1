import type { Command } from 'commander';
import type { Host } from '../host.js';
import type { Start } from '../job.js';

export const addAuthCommand: (program: Command, start: Start, host: Host) => void = () => undefined;
