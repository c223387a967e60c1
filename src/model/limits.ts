const MIB = 1024 * 1024;

/** Each is well above real use. Past one, the run refuses rather than exhausting the machine. */
export const LIMITS = {
  configBytes: 8 * MIB,
  configDepth: 32,
  configAliases: 1000,
  /** Values in the configuration once its aliases are expanded. */
  configValues: 500_000,
  replyBytes: 128 * MIB,
  pages: 2000,
  lineBytes: 16 * MIB,
  /** How many times its own size an archive may unpack to. */
  archiveExpansion: 500,
  accounts: 50_000,
  months: 120,
} as const;
