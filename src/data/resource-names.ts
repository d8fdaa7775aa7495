import { type Connection, pages } from '../aws/connection.ts';
import { NO_NAMES, type ResourceNames } from '../cloudwatch/resource-names.ts';
import { toFailure } from '../lib/failure.ts';
import { inParts } from '../lib/group.ts';
import { HOUR, MINUTE, SECOND } from '../lib/time/clock.ts';
import type { Watched } from '../lib/watched.ts';
import type { LiveContext } from './context.ts';
import { isLasting } from './retry.ts';
import { Timer } from './timers.ts';
import type { Watch } from './watch.ts';

/** Ids, or every instance and volume of the region, for a search. */
export type NamesWanted = readonly string[] | 'all';

/** EC2 refuses a call with more than 200 filter values. */
const IDS_PER_CALL = 190;
const TAGS_PER_PAGE = 1000;
const FRESH_FOR = 15 * MINUTE;
/** Rows that scroll into view meanwhile share the next call. */
const BETWEEN_LOOKUPS = 300;
/** How long a command that prints and exits waits for a reply. A locked-down machine may have no route to EC2. */
const PATIENCE = { ids: 2 * SECOND, all: 5 * SECOND };
const FILE = 'names';
const NAME_TAG = { Name: 'key', Values: ['Name'] };

/** What is known of a region's names. Processes share it. Times are by the local clock. */
interface KnownNames {
  readonly names: ResourceNames;
  /** When each id was last asked about, whether or not it has a name. */
  readonly askedAt: ReadonlyMap<string, number>;
  readonly listedAt: number;
  /** Set by a failure. Every denied call is an event in CloudTrail, on which some accounts have an alarm. */
  readonly quietUntil: number;
}

const NOTHING_KNOWN: KnownNames = { names: NO_NAMES, askedAt: new Map(), listedAt: -Infinity, quietUntil: 0 };

/** Looks up one region's Name tags for whatever is on screen. A failure only leaves names out, so it is never shown. */
export class NameLookup {
  private readonly watchers = new Set<{ readonly wanted: NamesWanted; changed(): void }>();
  private known = NOTHING_KNOWN;
  private revision?: string;
  private readonly timer: Timer;
  private isRunning = false;
  private isClosed = false;

  constructor(
    private readonly context: LiveContext,
    private readonly connection: Connection,
  ) {
    this.timer = new Timer(context.clock);
  }

  /** The value holds every name known so far, so rows that stay on screen keep theirs while others are looked up. */
  watch(wanted: NamesWanted): Watch<ResourceNames> {
    let last: { readonly known: KnownNames; readonly watched: Watched<ResourceNames> } | undefined;
    return {
      key: JSON.stringify(['names', this.connection.place, wanted]),
      get: () => {
        const { known } = this;
        if (last?.known !== known) last = { known, watched: { value: known.names, loading: !!this.missing([wanted]) } };
        return last.watched;
      },
      subscribe: (changed) => {
        const watcher = { wanted, changed };
        this.watchers.add(watcher);
        this.lookUpSoon();
        return () => void this.watchers.delete(watcher);
      },
    };
  }

  /** The names stay on show until the new ones come. */
  refresh(): void {
    this.known = { ...NOTHING_KNOWN, names: this.known.names };
    this.lookUpSoon();
  }

  close(): void {
    this.isClosed = true;
    this.timer.clear();
    this.watchers.clear();
  }

  private isFresh(at: number | undefined): boolean {
    return at !== undefined && Math.abs(this.context.clock.now() - at) < FRESH_FOR;
  }

  private missing(wanted = [...this.watchers].map((watcher) => watcher.wanted)): NamesWanted | undefined {
    const { askedAt, listedAt, quietUntil } = this.known;
    if (this.context.clock.now() < quietUntil || this.isFresh(listedAt)) return undefined;
    if (wanted.includes('all')) return 'all';
    const ids = [...new Set(wanted.flat())].filter((id) => !this.isFresh(askedAt.get(id)));
    return ids.length > 0 ? ids : undefined;
  }

  private lookUpSoon(): void {
    if (this.isRunning || this.isClosed || this.watchers.size === 0) return;
    // Names grow old, and a failure passes, while a view stays open.
    this.timer.set(MINUTE, () => this.lookUpSoon());
    if (!this.missing()) return;
    this.isRunning = true;
    // Two turns later the frame has been painted, and the whole screen has said what it wants.
    setImmediate(() => setImmediate(() => void this.lookUp()));
  }

  private async lookUp(): Promise<void> {
    const { clock, interactive } = this.context;
    const shared = await this.context.sharedCache(this.connection, 'names');
    const theirs = shared.read<KnownNames>(FILE, this.revision);
    if (theirs) this.publish(theirs.value, theirs.revision);
    const wanted = this.missing();
    if (wanted) {
      const known = await this.read(wanted).catch((error: unknown) => ({
        ...this.known,
        quietUntil: clock.now() + (isLasting(toFailure(error)) ? HOUR : MINUTE),
      }));
      // A lookup that was cut off by quitting says nothing of EC2.
      if (this.isClosed) return;
      this.publish(known, shared.write(FILE, known));
    }
    const resume = (): void => {
      this.isRunning = false;
      this.lookUpSoon();
    };
    if (wanted && interactive) this.timer.set(BETWEEN_LOOKUPS, resume);
    else resume();
  }

  private publish(known: KnownNames, revision: string | undefined): void {
    [this.known, this.revision] = [known, revision];
    for (const { changed } of [...this.watchers]) changed();
  }

  private async read(wanted: NamesWanted): Promise<KnownNames> {
    const now = this.context.clock.now();
    if (wanted === 'all' || wanted.length > 5 * IDS_PER_CALL) {
      const names = await this.readTags({ Name: 'resource-type', Values: ['instance', 'volume'] }, PATIENCE.all);
      return { ...NOTHING_KNOWN, names, listedAt: now };
    }
    const names = new Map(this.known.names);
    const askedAt = new Map([...this.known.askedAt].filter(([, at]) => this.isFresh(at)));
    for (const ids of inParts(wanted, IDS_PER_CALL)) {
      const found = await this.readTags({ Name: 'resource-id', Values: ids }, PATIENCE.ids);
      for (const id of ids) {
        askedAt.set(id, now);
        names.delete(id);
      }
      for (const [id, name] of found) names.set(id, name);
    }
    return { ...this.known, names, askedAt };
  }

  private async readTags(filter: { Name: string; Values: string[] }, patience: number): Promise<ResourceNames> {
    const { clock, interactive } = this.context;
    const stop = new AbortController();
    const giveUpLater = (): (() => void) => (interactive ? () => {} : clock.after(patience, () => stop.abort()));
    const input = { Filters: [NAME_TAG, filter], MaxResults: TAGS_PER_PAGE };
    const options = { signal: stop.signal, priority: 'follow', incidental: true } as const;
    const names = new Map<string, string>();
    let keepWaiting = giveUpLater();
    try {
      for await (const { Tags = [] } of pages(this.connection, 'DescribeTags', input, options)) {
        keepWaiting();
        keepWaiting = giveUpLater();
        // Some emulators ignore filters.
        for (const { ResourceId, Key, Value } of Tags) {
          if (ResourceId && Key === 'Name' && Value?.trim()) names.set(ResourceId, Value.trim());
        }
      }
    } finally {
      keepWaiting();
    }
    return names;
  }
}
