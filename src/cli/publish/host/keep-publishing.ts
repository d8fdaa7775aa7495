import type { Connection } from '../../../aws/connection.ts';
import { type Clock, SECOND, sleep } from '../../../core/clock.ts';
import type { Environment } from '../../../core/environment.ts';
import { HOST_NAMESPACE } from '../../../core/publish/terms.ts';
import { pointsOf, takeReadings, type Wanted } from '../../../host/readings.ts';

const EVERY = 10 * SECOND;
const OWNER = [{ Name: 'InstanceId', Value: 'this-machine' }];
/** Apart, so that a system without /proc/meminfo still shows its disk. */
const PARTS: readonly Wanted[] = [
  { memUtil: true, memUsed: true, memAvail: true, swapUtil: true, swapUsed: true },
  { diskPath: ['/'], diskSpaceUtil: true, diskSpaceUsed: true, diskSpaceAvail: true },
];

interface Surroundings {
  readonly clock: Clock;
  readonly env: Environment;
  readonly signal: AbortSignal;
}

/** Feeds the private sandbox until `signal` aborts. A reading that fails is a gap in its graph. */
export async function keepPublishing(connection: Connection, { clock, env, signal }: Surroundings): Promise<void> {
  while (!signal.aborted) {
    const readings = await Promise.all(PARTS.map((wanted) => takeReadings(wanted, env).catch(() => [])));
    const MetricData = pointsOf(readings.flat(), [OWNER]).map((point) => ({ ...point, StorageResolution: 1 }));
    await connection.call('PutMetricData', { Namespace: HOST_NAMESPACE, MetricData }, { signal }).catch(() => {});
    await sleep(clock, EVERY - (clock.now() % EVERY), signal).catch(() => {});
  }
}
