// Loaded into a child process. DISK_FAULT=kill:3 kills it at its third step of writing a file, and
// DISK_FAULT=full:3 fills the disk from that step on. Either leaves that write half done.
const fs = require('node:fs/promises');
const { syncBuiltinESMExports } = require('node:module');

const [kind, step] = process.env.DISK_FAULT.split(':');
let stepsLeft = Number(step);

function fail() {
  if (kind === 'kill') process.kill(process.pid, 'SIGKILL');
  throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
}

const { open, rename } = fs;
fs.open = async (...args) => {
  const file = await open(...args);
  const writeFile = file.writeFile.bind(file);
  file.writeFile = async (content) => {
    if (--stepsLeft > 0) return writeFile(content);
    await writeFile(content.slice(0, content.length >> 1));
    return fail();
  };
  return file;
};
fs.rename = async (...args) => (kind === 'kill' && --stepsLeft <= 0 ? fail() : rename(...args));
syncBuiltinESMExports();
