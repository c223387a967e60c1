import { codeOf, messageOf } from '../model/errors.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder. Check the path.',
  ENOTDIR: 'a part of the path is a file, not a folder. Check the path.',
  EEXIST: 'a part of the path is a file, not a folder. Check the path.',
  EISDIR: 'it is a folder. Name a file.',
  EACCES: 'permission is denied. Change its permissions or choose another place.',
  EPERM: 'permission is denied. Close any program that has it open, or choose another place.',
  EBUSY: 'another program has it open. Close that program and run again.',
  EROFS: 'the file system is read-only. Choose another place.',
  ENOSPC: 'the disk is full. Free some space and run again.',
  EDQUOT: 'the disk quota is used up. Free some space and run again.',
  EFBIG: 'the file would pass the size limit of this system. Raise it or choose another place.',
  EPIPE: 'the program reading it has stopped.',
};

/** The cause of a file-system error and its remedy, to follow "cannot read x: ". */
export function explainFileError(error: unknown): string {
  return CAUSES[codeOf(error) ?? ''] ?? messageOf(error);
}
