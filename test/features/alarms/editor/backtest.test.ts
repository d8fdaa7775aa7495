import { expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../../../src/lib/time/clock.ts';
import { composite, openAccount, paging } from '../../../support/acting.ts';

const thisMinute = () => Math.floor(Date.now() / MINUTE) * MINUTE;
const iso = (time) => new Date(time).toISOString();
const during = (start, end) => ['--start', iso(start), '--end', iso(end)];

async function sustainedBreach() {
  const start = thisMinute() - 30 * MINUTE;
  const values = [1, 2, 4, 5, 4, 2, 1, 2, 4, 1];
  const value = (time) => values[(time - start) / MINUTE];
  const account = await openAccount([paging('a', { state: undefined, value, Threshold: 3, EvaluationPeriods: 3 })]);
  const backtest = (...flags) =>
    account.run('alarms', 'backtest', 'a', ...during(start, start + 10 * MINUTE), ...flags);
  return { account, backtest, after: (periods, state) => ({ time: iso(start + periods * MINUTE), state }) };
}

test('three breaches in a row fire it, and one alone does not', async () => {
  const { account, backtest, after } = await sustainedBreach();
  const { json } = await backtest('--json');
  expect(json.transitions).toEqual([after(1, 'OK'), after(5, 'ALARM'), after(6, 'OK')]);
  expect(json.notes.join(' ')).toMatch(/slides its window by the minute.*arrived late/);
  expect((await backtest()).stdout).toContain('Would have fired once for 1m');
  expect(account.writes()).toEqual([]);
});

test('says plainly that it would be firing now, or all along', async () => {
  const since = thisMinute() - 2 * HOUR;
  const { run } = await openAccount([paging('a', { value: (time) => (time < since ? 20 : 90) })]);
  const copy = async (threshold) => {
    const { stdout, stderr } = await run('alarms', 'copy', 'a', `at-${threshold}`, '--threshold', threshold, '--yes');
    return /Backtest +(.*)/.exec(stdout + stderr)?.[1];
  };
  expect(await copy('10')).toBe('Over 14d: would have been firing the whole time');
  expect(await copy('50')).toMatch(/^Over 14d: would have fired once for \w+, and would be firing now$/);
  expect(await copy('99')).toBe('Over 14d: would never have fired');
});

test('edit flags are applied to the backtest alone', async () => {
  const { account, backtest } = await sustainedBreach();
  expect((await backtest('--evaluation-periods', '1')).stdout).toContain('Would have fired 2 times for 4m');
  expect((await backtest('--threshold', '5')).stdout).toContain('Would never have fired');
  expect(account.alarm('a').Threshold).toBe(3);
});

test.each(['missing', 'ignore', 'breaching', 'notBreaching'])(
  "gives the same transitions as the sandbox's own evaluation, with gaps as %s",
  async (TreatMissingData) => {
    const since = thisMinute() - 180 * MINUTE;
    const value = (time) => {
      const minute = (time - since) / MINUTE;
      return Math.floor(minute / 13) % 4 === 2 || minute % 7 === 3 ? undefined : 50 + 30 * Math.sin(minute / 3.1);
    };
    const account = await openAccount();
    account.server.addAlarm({
      AlarmName: 'a',
      since,
      value,
      EvaluationPeriods: 4,
      DatapointsToAlarm: 2,
      TreatMissingData,
    });
    const { json } = await account.run(
      'alarms',
      'backtest',
      'a',
      ...during(since + 30 * MINUTE, since + 170 * MINUTE),
      '--json',
    );
    expect(json.transitions.length).toBeGreaterThan(8);
    expect(json.transitions).toEqual(json.actual);
  },
);

test('does not vouch for the state that an alarm which ignores gaps carried into the range', async () => {
  const end = thisMinute();
  const { server, run } = await openAccount([paging('job', { TreatMissingData: 'ignore' })]);
  server.addPoints({ MetricName: 'job' }, [
    [end - 3 * DAY, 99],
    [end - 2 * HOUR - MINUTE, 1],
  ]);
  const backtest = (length) => run('alarms', 'backtest', 'job', ...during(end - length, end));
  const { stdout, stderr } = await backtest(DAY);
  expect(stdout).toContain('after the first 22h; until then its state is unknown');
  expect(stderr).toContain('The opening stretch is unknown');
  expect((await backtest(HOUR + 50 * MINUTE)).stderr).not.toContain('The opening stretch');
});

test('says so when there is nothing that it can judge', async () => {
  const { run } = await openAccount([paging('a', { value: 1 }), paging('empty'), composite('c', 'ALARM(a)')]);
  expect((await run('alarms', 'backtest', 'empty')).stdout).toContain('No data to test it on');
  expect((await run('alarms', 'backtest', 'c')).stderr).toContain('Only an alarm on metrics');
  const old = await run('alarms', 'backtest', 'a', '--since', '20d');
  expect([old.code, old.stderr]).toEqual([1, expect.stringContaining('one point for every 5m, not 1m')]);
});
