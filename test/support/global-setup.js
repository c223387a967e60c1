import { execFileSync } from 'node:child_process';

/** Child processes run the build, which must match the source under test. */
export default function build() {
  execFileSync(process.execPath, ['scripts/build.js'], { stdio: 'inherit' });
}
