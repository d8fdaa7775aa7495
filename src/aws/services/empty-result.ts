// The SDK reads no body, or a gateway's `{"message":"ok"}`, as an empty list, which would pass for "no alarms".
import type { Operation } from '../operations.ts';

/** An operation's schema in the SDK ends with its result's, whose fifth item names the members. */
export interface SdkCommand {
  readonly schema?: { readonly 5: unknown };
}

function membersOf({ schema }: SdkCommand): readonly string[] {
  const result = schema?.[5];
  return typeof result === 'function' ? result()[4] : [];
}

/** Whether a body that begins with `start`, and in which the SDK found nothing, is how a service says "none". */
export function isEmptyResult(operation: Operation, command: SdkCommand, start: string): boolean {
  if (/^\s*\{\s*(\}|"ResponseMetadata")/.test(start)) return true;
  // Some emulators write an empty list as null.
  const member = /^\s*\{\s*"(\w+)"\s*:\s*null/.exec(start)?.[1];
  if (member) return membersOf(command).includes(member);
  return /^\s*(?:<\?xml[^>]*>\s*)?<(\w+)Response\b/.exec(start)?.[1] === operation;
}
