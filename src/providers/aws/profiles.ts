import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { unique } from '../../model/collections.js';

/** The names of the AWS CLI's profiles. Nothing but section headings is taken from its files. */
export async function awsProfileNames(): Promise<string[]> {
  const headings = async (variable: string, name: string) => {
    const path = process.env[variable] ?? join(process.env.HOME ?? homedir(), '.aws', name);
    const text = await readFile(path, 'utf8').catch(() => '');
    return [...text.matchAll(/^\s*\[([^\]\n]+)\]/gm)].map(([, heading = '']) => heading.trim());
  };
  // The config file also has headings such as "sso-session", which are no profiles.
  const configured = (await headings('AWS_CONFIG_FILE', 'config')).flatMap((heading) =>
    heading === 'default' ? heading : (/^profile\s+["']?(.+?)["']?$/.exec(heading)?.[1] ?? []),
  );
  return unique([...configured, ...(await headings('AWS_SHARED_CREDENTIALS_FILE', 'credentials'))]);
}
