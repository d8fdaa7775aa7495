import type { Send, Transport } from '../call/transport.ts';
import { OPERATIONS, type Operation, type Service } from '../operations.ts';
import { endpointOf, isSwitchedOn, type Profile } from '../setup/profile.ts';
import type { Keys } from '../setup/source.ts';
import { reusingAlarmPages } from './alarm-pages.ts';
import { isOwnResult } from './own-result.ts';

/** The part that every service's SDK package has in common. `Calls` in operations.ts holds the exact types. */
interface Sdk {
  readonly Client: new (config: never) => { send(command: never, options: never): unknown };
  readonly commands: Partial<Record<Operation, new (input: never) => object>>;
}

const SDKS: Record<Service, () => Promise<{ sdk: Sdk }>> = {
  cloudwatch: () => import('./cloudwatch.ts'),
  logs: () => import('./logs.ts'),
  sts: () => import('./sts.ts'),
  sns: () => import('./sns.ts'),
  cloudtrail: () => import('./cloudtrail.ts'),
  ec2: () => import('./ec2.ts'),
  tag: () => import('./tagging.ts'),
};

/** The name in `AWS_ENDPOINT_URL_<SERVICE>` and in a profile's `services` section, where it is not IAM's. */
const ENDPOINT_NAMES: Partial<Record<Service, string>> = {
  logs: 'cloudwatch_logs',
  tag: 'resource_groups_tagging_api',
};

const ignore = (): void => {};
/** Without a logger the SDK warns on the console. Its messages can quote requests, so they are not logged either. */
export const SILENT = { trace: ignore, debug: ignore, info: ignore, warn: ignore, error: ignore };

/** Settings for any SDK client. Whatever is left out, the SDK would look up in the AWS files by itself. */
export function commonConfig(profile: Profile, transport: Transport): object {
  // The SDK offers no other way to keep its notice about Node's version off the screen.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
  return {
    requestHandler: transport,
    logger: SILENT,
    defaultsMode: 'standard',
    retryMode: 'standard',
    userAgentAppId: 'cwtop',
    authSchemePreference: [],
    ignoreConfiguredEndpointUrls: true,
    disableClockSkewCorrection: false,
    useFipsEndpoint: isSwitchedOn(profile, 'use_fips_endpoint'),
    useDualstackEndpoint: isSwitchedOn(profile, 'use_dualstack_endpoint'),
  };
}

/** The SDK refuses FIPS and dual-stack beside an endpoint, which already says where to go. */
export function endpointConfig(endpoint: string | undefined): object {
  return endpoint ? { endpoint, useFipsEndpoint: false, useDualstackEndpoint: false } : {};
}

interface ClientSetup {
  readonly profile: Profile;
  readonly region: string;
  readonly endpointUrl: string | undefined;
  readonly transport: Transport;
  readonly keys: Keys;
}

export async function openClient(service: Service, setup: ClientSetup): Promise<Send> {
  const { Client, commands } = (await SDKS[service]()).sdk;
  const { accessKeyId, secretAccessKey, sessionToken } = setup.keys;
  const client = new Client({
    ...commonConfig(setup.profile, setup.transport),
    ...endpointConfig(endpointOf(setup.profile, ENDPOINT_NAMES[service] ?? service, setup.endpointUrl)),
    region: setup.region,
    credentials: { accessKeyId, secretAccessKey, sessionToken },
    // The SDK's own retries would bypass the limiter and repeat writes.
    maxAttempts: 1,
    disableRequestCompression: isSwitchedOn(setup.profile, 'disable_request_compression'),
    requestMinCompressionSizeBytes: 10_240,
  } as never);

  const send: Send = async (operation, input, exchange) => {
    const Command = commands[operation];
    if (!Command) throw new Error(`${service} has no ${operation}`);
    const options = { abortSignal: exchange.signal, exchange };
    const command = new Command(input as never);
    const { $metadata: _, ...output } = (await client.send(command as never, options as never)) as {
      $metadata: unknown;
    };
    const start = exchange.reply?.start ?? '';
    if (OPERATIONS[operation].writes || isOwnResult(operation, command, output, start)) return output;
    throw new Error('The reply holds nothing that was asked for');
  };
  return reusingAlarmPages(send, setup.transport);
}
