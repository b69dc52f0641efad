import { fillShellLine } from '../shell-line.js';

const FILE_LISTS = ['staged_files', 'push_files', 'all_files', 'files'] as const;
export type FileList = (typeof FILE_LISTS)[number];
export type FileLists = Partial<Record<FileList, readonly string[]>>;

const PLACEHOLDER = /\{([^{}]+)\}/g;

interface LineValues {
  templates?: Readonly<Record<string, string | null>>;
  args: readonly string[];
  jobName?: string;
}

/** A shell line that awaits its files. */
export interface Line {
  /** The lists that it has placeholders for. */
  lists: FileList[];
  fill(files: FileLists): string;
}

/** A template is shell code, and is not searched for placeholders. All else goes in as text. */
export function lineOf(source: string, { templates = {}, args, jobName }: LineValues): Line {
  const placeholders = new Map<number, string>();
  let growth = 0;
  const line = source.replace(PLACEHOLDER, (whole, name: string, offset: number) => {
    if (!Object.hasOwn(templates, name)) {
      placeholders.set(offset + growth, name);
      return whole;
    }
    const code = templates[name] ?? '';
    growth += code.length - whole.length;
    return code;
  });

  const wordsAt = (offset: number, files: FileLists): readonly string[] | undefined => {
    const name = placeholders.get(offset) ?? '';
    const list = FILE_LISTS.find((known) => known === name);
    if (list) return files[list] ?? [];
    if (name === '0') return args;
    const word =
      name === 'lefthook_job_name'
        ? jobName
        : /^[1-9]\d*$/.test(name)
          ? args[+name - 1]
          : undefined;
    return word === undefined ? undefined : [word];
  };
  const used = new Set(placeholders.values());
  return {
    lists: FILE_LISTS.filter((list) => used.has(list)),
    fill: (files) => fillShellLine(line, PLACEHOLDER, (match) => wordsAt(match.index, files)),
  };
}
