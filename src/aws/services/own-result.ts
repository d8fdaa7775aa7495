// The SDK reads no body, or a gateway's `{"message":"ok"}`, as an empty list, which would pass for "no alarms". It also
// hands on a bare string, a body that has a `__type`, and a member of the wrong type.
import { isObject, parseJson } from '../../lib/json.ts';
import type { Operation } from '../operations.ts';

export interface SdkCommand {
  /** An operation's schema in the SDK ends with its result's, whose items 4 and 5 are the members' names and schemas. */
  readonly schema?: { readonly 5: unknown };
  /** The names of the result's members, for a command that borrows another's schema. */
  readonly members?: readonly string[];
}

/** A schema's first item is its kind. */
const LIST = 1;

function membersOf({ schema, members }: SdkCommand): { name: string; isList?: boolean }[] {
  if (members) return members.map((name) => ({ name }));
  const result = schema?.[5];
  if (typeof result !== 'function') return [];
  const { 4: names, 5: schemas } = result();
  return names.map((name: string, index: number) => {
    const member = schemas[index];
    return { name, isList: typeof member === 'function' && member()[0] === LIST };
  });
}

/** Whether `output` is the operation's result. `start` is how its body begins. */
export function isOwnResult(operation: Operation, command: SdkCommand, output: object, start: string): boolean {
  const members = membersOf(command);
  const values = output as Record<string, unknown>;
  const found = members.filter(({ name }) => values[name] !== undefined);
  if (found.length > 0) return found.every(({ name, isList }) => !isList || Array.isArray(values[name]));

  const root = /^\s*(?:<\?xml[^>]*>\s*)?<(\w+)Response\b/.exec(start)?.[1];
  if (root) return root === operation && !/<Errors?\b/.test(start);
  const body = parseJson(start);
  if (!isObject(body)) return false;
  const keys = Object.keys(body).filter((key) => key !== 'ResponseMetadata');
  // Some emulators write an empty list as null.
  return keys.length === 0 || (keys.every((key) => body[key] === null) && members.some(({ name }) => name in body));
}
