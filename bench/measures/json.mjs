// One page of alarms as JSON, against the AWS CLI.
import { setTimeout as sleep } from 'node:timers/promises';
import { cwtop, isInstalled } from '../support/lab.mjs';
import { relative } from '../support/report.mjs';
import { mediansInTurn } from '../support/statistics.mjs';

const ROUNDS = 7;
const ALARMS = 100;

export async function measure(lab) {
  const sandbox = await lab.sandbox({ metrics: ALARMS, alarms: ALARMS });
  const list = (name, command) => async () => {
    const { output, ms } = await lab.run(command, lab.user(sandbox));
    if (JSON.parse(output).MetricAlarms.length !== ALARMS) throw new Error(`${name} did not list every alarm`);
    return { [name]: ms };
  };
  const aws = list('aws', ['aws', 'cloudwatch', 'describe-alarms', '--endpoint-url', sandbox.url]);
  // Without the AWS CLI in between, the runs would come faster than the quota allows.
  const ms = await mediansInTurn(ROUNDS, [
    list('cwtop', cwtop('alarms', '--json')),
    isInstalled('aws') ? aws : () => sleep(300),
  ]);
  return [relative('alarms --json, 100 alarms', ms.cwtop, 'ms', 1 / 2.5, { name: 'aws', value: ms.aws })];
}
