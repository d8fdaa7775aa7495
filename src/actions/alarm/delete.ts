import { type AlarmAction, heldBack } from '../../core/alarm/action.ts';
import type { Alarm, AlarmRef } from '../../core/alarm/alarm.ts';
import { suppressedBy } from '../../core/alarm/composite/reach.ts';
import { canBePut, putOf } from '../../core/alarm/put-input.ts';
import type { Api } from '../../core/api.ts';
import { readTags, savedAlarm } from '../changes/record.ts';
import type { Consent, Plan } from '../plan.ts';
import type { Actor } from './actor.ts';
import { type Draft, planBulk, type Write } from './bulk.ts';
import { consentFor, someOf } from './consent.ts';
import { describeSilencing } from './silencing.ts';
import { allAlarms, type Group, nameOrCount, type Targets } from './targets.ts';

interface Doomed {
  readonly group: Group;
  readonly alarm: Alarm;
  readonly tags: readonly Api.Tag[] | undefined;
  readonly ancestors: readonly Alarm[];
}

export function planDelete(actor: Actor, refs: readonly AlarmRef[], signal?: AbortSignal): Promise<Plan> {
  return planBulk(actor, refs, signal, draftDeletion);
}

export async function draftDeletion(targets: Targets, signal?: AbortSignal): Promise<Draft> {
  const examine = async (group: Group, alarm: Alarm): Promise<Doomed> => {
    const tags = await readTags(group.connection, alarm.definition.AlarmArn, { signal });
    return { group, alarm, tags, ancestors: group.ancestorsOf?.(alarm.name) ?? [] };
  };
  const doomed = await Promise.all(
    targets.groups.flatMap((group) => group.alarms.map((alarm) => examine(group, alarm))),
  );
  // A composite cannot be deleted while another refers to it, and a parent has fewer ancestors than its child.
  doomed.sort((a, b) => a.ancestors.length - b.ancestors.length);
  const { details, warnings } = describeSilencing(targets);
  const premises = doomed.map(({ alarm, tags }) => [canBePut(alarm) && putOf(alarm).input, tags === undefined]);
  return {
    title: `Delete ${nameOrCount(allAlarms(targets))}`,
    details: [...details, [{ text: 'Each definition is kept in the record of changes, for undo.', role: 'muted' }]],
    warnings: [...warningsFor(doomed), ...releaseWarnings(doomed), ...warnings],
    consent: consentToRelease(doomed),
    writes: doomed.map(deletion),
    premises: { 'a definition': premises, 'what is suppressed': doomed.map(releasedActions) },
  };
}

const outlives = (parent: Alarm, { alarms }: Group): boolean => !alarms.some(({ name }) => name === parent.name);

/** A suppressor that is gone holds nothing back. */
function freedBy({ alarm, ancestors, group }: Doomed): Alarm[] {
  return suppressedBy(alarm, ancestors).filter((composite) => outlives(composite, group));
}

const releasedActions = (one: Doomed): AlarmAction[] => freedBy(one).flatMap(heldBack);

function consentToRelease(doomed: readonly Doomed[]): Consent {
  const acting = doomed.find((one) => releasedActions(one).some(({ notifies }) => !notifies));
  const blind = doomed.find(({ alarm, group }) => alarm.state === 'ALARM' && !group.ancestorsOf);
  const doubt = blind && `${blind.alarm.name} may be suppressing a composite that cannot be read.`;
  return consentFor((acting ?? blind)?.alarm.name ?? '', doomed.flatMap(releasedActions), doubt);
}

function releaseWarnings(doomed: readonly Doomed[]): string[] {
  return doomed.flatMap(freedBy).flatMap((composite) => {
    const words = heldBack(composite).map((action) => action.words);
    return words.length > 0 ? [`${composite.name} loses its suppressor, and may then ${someOf(words)}.`] : [];
  });
}

function warningsFor(doomed: readonly Doomed[]): string[] {
  const about = (words: string, applies: (one: Doomed) => boolean): string[] => {
    const names = doomed.filter(applies).map(({ alarm }) => alarm.name);
    return names.length > 0 ? [`${words}: ${someOf(names)}.`] : [];
  };
  return [
    ...about('Firing now', ({ alarm }) => alarm.state === 'ALARM'),
    ...about('Part of a composite that stays', ({ ancestors, group }) =>
      ancestors.some((parent) => outlives(parent, group)),
    ),
    ...about('Of a kind that undo cannot make again', ({ alarm }) => !canBePut(alarm)),
    ...about('Undo will not bring back tags that cannot be read', ({ tags }) => tags === undefined),
  ];
}

/** One at a time: CloudWatch takes few mixtures, and each can then be undone by itself. */
function deletion({ group, alarm, tags }: Doomed): Write {
  return {
    group,
    request: { operation: 'DeleteAlarms', input: { AlarmNames: [alarm.name] } },
    deed: { kind: 'delete', summary: `Delete ${alarm.name}`, targets: [alarm.name], before: savedAlarm(alarm, tags) },
    done: 'is deleted',
  };
}
