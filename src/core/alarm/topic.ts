import { readAction } from './action.ts';

/** Whether a notification would reach anyone. `pending`: its only subscriptions were never confirmed. */
export type TopicReach = 'reaches' | 'pending' | 'nobody' | 'gone';

export const REACH_WORDS: Readonly<Record<TopicReach, string>> = {
  reaches: 'has a confirmed subscriber',
  pending: 'has no confirmed subscriber',
  nobody: 'has no subscriber',
  gone: 'does not exist',
};

export function topicTrouble(arn: string, reach: TopicReach | undefined): string | undefined {
  return reach && reach !== 'reaches' ? `${readAction(arn).label} ${REACH_WORDS[reach]}` : undefined;
}
