import type { Connection } from '../../../aws/connection.ts';
import type { ChangeDetails } from '../../../changes/change.ts';
import { type Preconditions, requireUnchanged } from '../../../changes/consent.ts';
import type { Execution, Plan, Request } from '../../../changes/plan.ts';
import type { ChangeContext } from '../../../changes/record.ts';
import { asOneCommand, recorded } from '../../../changes/record.ts';
import type { AlarmRef } from '../../../cloudwatch/alarm/alarm.ts';
import { describeAccount } from '../../../cloudwatch/place.ts';
import { describeFailure, type FailureKind, toFailure } from '../../../lib/failure.ts';
import { inParts } from '../../../lib/group.ts';
import {
  allAlarms,
  type Group,
  readTargets,
  type TargetOptions,
  type Targets,
  targetPreconditions,
} from './targets.ts';

const MOST_NAMES = 100;
/** After these failures nothing has changed, and a single alarm of the batch may be the cause. */
const REFUSALS: readonly FailureKind[] = ['denied', 'invalid', 'not-found'];
/** After these failures, later calls on the connection would wait as long and fail in the same way. */
const CONNECTION_FAILURES: readonly FailureKind[] = ['unreachable', 'timeout', 'expired', 'no-credentials'];

/** One call, and its entry in the record. */
export interface Write {
  readonly group: Group;
  readonly request: Request;
  readonly change: ChangeDetails;
  /** Follows each target's name in the report of success: `is deleted`. */
  readonly done: string;
  /** The id of the change that this write undoes, where the writes of one plan undo different changes. */
  readonly undoes?: string;
  /** The writes to send if CloudWatch refuses this one. */
  instead?(): Promise<readonly Write[]>;
}

export interface BulkPlanParts
  extends Pick<Plan, 'title' | 'details' | 'warnings'>,
    Partial<Pick<Plan, 'consent' | 'refusal'>> {
  readonly writes: readonly Write[];
  /** A sentence for each alarm that is already as wanted. */
  readonly unchanged?: readonly string[];
  /** A sentence for each alarm that cannot be changed. */
  readonly refused?: readonly string[];
  /** What else must not change after consent, besides the alarms' states, actions and parents. */
  readonly preconditions?: Preconditions;
  /** The consent holds whatever state the alarms take meanwhile. */
  readonly inAnyState?: boolean;
}

/** Writes in as few calls as possible. A refused batch is sent again one alarm at a time, to find the cause. */
export function inBatches<T>(items: readonly T[], write: (batch: readonly T[]) => Write): Write[] {
  return inParts(items, MOST_NAMES).map((batch) => ({
    ...write(batch),
    instead: async () => (batch.length > 1 ? batch.map((item) => write([item])) : []),
  }));
}

/** Plans a change to many alarms. After consent it is drafted again, and sent only if what was shown still holds. */
export async function planBulk(
  context: ChangeContext,
  refs: readonly AlarmRef[],
  signal: AbortSignal | undefined,
  draft: (targets: Targets, signal?: AbortSignal) => BulkPlanParts | Promise<BulkPlanParts>,
  options?: TargetOptions,
): Promise<Plan> {
  async function survey(
    signal?: AbortSignal,
  ): Promise<BulkPlanParts & { targets: Targets; preconditions: Preconditions }> {
    const targets = await readTargets(context, refs, signal, options);
    const drafted = await draft(targets, signal);
    const preconditions = { ...targetPreconditions(targets, drafted.inAnyState), ...drafted.preconditions };
    return { ...drafted, targets, preconditions };
  }
  const shown = await survey(signal);
  const { title, details, warnings, consent = { kind: 'yes' }, refusal, writes, targets, preconditions } = shown;
  const accounts = targets.groups.map(({ account }) => account);
  const guarded = accounts.some(({ readOnly }) => !readOnly) ? accounts.filter(({ readOnly }) => readOnly) : [];

  async function execute(execution: Execution): Promise<void> {
    const present = await survey(execution.signal);
    requireUnchanged(preconditions, present.preconditions);
    for (const text of [...present.targets.lost, ...(present.refused ?? [])]) execution.report({ ok: false, text });
    for (const text of present.unchanged ?? []) execution.report({ ok: true, text });
    await sendAll(asOneCommand(context), present.writes, execution, accounts.length > 1);
  }

  return {
    ...{ title, details, consent, refusal, accounts, execute },
    alarms: allAlarms(targets),
    warnings: [
      ...(shown.refused ?? []),
      ...warnings,
      ...targets.lost,
      ...guarded.map((account) => `${describeAccount(account)} is read-only, so its alarms will not be changed.`),
    ],
    requests: writes.map(({ request }) => request),
  };
}

async function sendAll(
  context: ChangeContext,
  writes: readonly Write[],
  { signal, report }: Execution,
  manyPlaces: boolean,
): Promise<void> {
  const queue = [...writes];
  const broken = new Set<Connection>();
  for (let write = queue.shift(); write; write = queue.shift()) {
    const { group, request, change, undoes = context.undoes } = write;
    const reportStep = (ok: boolean, words: string): void => {
      const place = manyPlaces ? ` in ${describeAccount(group.account)}` : '';
      for (const name of change.targets) report({ ok, text: `${name}${place}${words}` });
    };
    if (signal.aborted || broken.has(group.connection)) {
      reportStep(false, ': not sent');
      continue;
    }
    try {
      await recorded({ ...context, undoes }, group.account, change, () =>
        group.connection.call(request.operation, request.input, { signal }),
      );
      reportStep(true, ` ${write.done}`);
    } catch (error) {
      const failure = toFailure(error);
      const others = (REFUSALS.includes(failure.kind) && (await write.instead?.().catch(() => []))) || [];
      if (others.length === 0) reportStep(false, `: ${describeFailure(failure)}`);
      if (CONNECTION_FAILURES.includes(failure.kind)) broken.add(group.connection);
      queue.unshift(...others);
    }
  }
}
