import { mkdir, open, readdir, rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Dimension } from '../core/metric.ts';
import { dimensionsOf, MetricIndex } from '../core/metric-index/metric-index.ts';
import { type Folders, PRIVATE_FILE, PRIVATE_FOLDER } from './folders.ts';

const VERSION = 1;
/** A line is parsed in one go, so this bounds how long a key can wait. */
const RESOURCES_PER_LINE = 1000;
const FILES_KEPT = 24;

export interface CachedIndex {
  readonly index: MetricIndex;
  readonly listedAt: number;
  readonly capped: boolean;
}

type StoredResource = [namespace: string, dimensions: Dimension[], accountId: string | null, names: string[]];

const folderOf = ({ cache }: Folders): string => join(cache, 'metrics');

/** Gives nothing if the file is missing, damaged or of another version, since it can be listed again. */
export async function readMetricCache(folders: Folders, key: string): Promise<CachedIndex | undefined> {
  const file = await open(join(folderOf(folders), `${key}.jsonl`)).catch(() => undefined);
  try {
    const index = new MetricIndex();
    let header: { version: number; listedAt: number; capped: boolean; size: number } | undefined;
    for await (const line of file?.readLines() ?? []) {
      if (header) {
        for (const [namespace, dimensions, accountId, names] of JSON.parse(line) as StoredResource[]) {
          index.addResource(namespace, dimensions, accountId ?? undefined, names);
        }
      } else header = JSON.parse(line);
      if (header?.version !== VERSION) return undefined;
    }
    return header && index.size >= header.size
      ? { index, listedAt: header.listedAt, capped: header.capped }
      : undefined;
  } catch {
    return undefined;
  } finally {
    await file?.close();
  }
}

/** A cache that cannot be written costs only the next start's speed, so this never fails. */
export async function writeMetricCache(folders: Folders, key: string, cached: CachedIndex): Promise<void> {
  const folder = folderOf(folders);
  const draft = join(folder, `${key}.${process.pid}.tmp`);
  try {
    await mkdir(folder, { recursive: true, mode: PRIVATE_FOLDER });
    const file = await open(draft, 'w', PRIVATE_FILE);
    try {
      for (const line of linesOf(cached)) await file.appendFile(`${JSON.stringify(line)}\n`);
    } finally {
      await file.close();
    }
    await rename(draft, join(folder, `${key}.jsonl`));
    await keepNewest(folder);
  } catch {
    await rm(draft, { force: true }).catch(() => {});
  }
}

function* linesOf({ index, listedAt, capped }: CachedIndex): Generator<unknown> {
  yield { version: VERSION, listedAt, capped, size: index.size };
  for (let from = 0; from < index.resources.length; from += RESOURCES_PER_LINE) {
    yield index.resources
      .slice(from, from + RESOURCES_PER_LINE)
      .map(
        (node): StoredResource => [
          node.set.namespace.name,
          dimensionsOf(node),
          node.accountId ?? null,
          [...node.metricNames],
        ],
      );
  }
}

async function keepNewest(folder: string): Promise<void> {
  const paths = (await readdir(folder)).map((name) => join(folder, name));
  const files = await Promise.all(paths.map(async (path) => ({ path, time: (await stat(path)).mtimeMs })));
  for (const { path } of files.sort((a, b) => b.time - a.time).slice(FILES_KEPT)) await rm(path, { force: true });
}
