import { describe, expect, test } from 'vitest';
import { keysOf, openHome } from '../aws/home.ts';
import { json, openMock, xml } from '../aws/mock.ts';
import { runBuilt } from '../support/built.ts';
import { hasProgram } from '../support/outside.ts';
import { cwtopInTmux } from '../support/tmux.ts';

const ROLE = 'role_arn = arn:aws:iam::222222222222:role/ops\nsource_profile = base\n';
const ROLE_KEYS = '<Credentials><AccessKeyId>ROLE</AccessKeyId><SecretAccessKey>s</SecretAccessKey></Credentials>';

const openAccount = () =>
  openMock(({ operation, form }, response) => (form.Action ? xml(response, operation, ROLE_KEYS) : json(response, {})));

test('the bundle holds the proxy, the role provider and every service, and none of them prints', async () => {
  const proxy = await openAccount();
  const home = openHome({ '.aws/config': `[profile base]\n${keysOf('BASE')}[profile ops]\n${ROLE}` });
  const env = { HTTP_PROXY: proxy.url, AWS_PROFILE: 'base' };
  const { code, stderr } = await runBuilt(['doctor', '--profile', 'ops'], { home: home.path, env });
  expect([code, stderr]).toEqual([0, '']);
  for (const operation of ['DescribeAlarms', 'GetCallerIdentity', 'ListTopics', 'LookupEvents', 'DescribeTags']) {
    expect(proxy.calls(operation)).toMatchObject([{ key: 'ROLE' }]);
  }
});

describe.skipIf(!hasProgram('tmux'))('on a terminal', () => {
  test('an MFA code is asked for, and a credential_process cannot write to the screen', async () => {
    const server = await openAccount();
    const home = openHome({}, { AWS_ENDPOINT_URL: server.url });
    const keys = '{"Version":1,"AccessKeyId":"BASE","SecretAccessKey":"s"}';
    const script = home.write('keys.sh', `echo noise >&2; echo noise > /dev/tty; echo '${keys}'`);
    home.write(
      '.aws/config',
      `[profile base]\ncredential_process = sh ${script}\n[default]\n${ROLE}mfa_serial = phone`,
    );
    const pane = await cwtopInTmux(['doctor']);
    await pane.sees('MFA code from phone');
    await pane.send('123456\r');
    await pane.sees('exit=0');
    expect(await pane.text()).not.toContain('noise');
    expect(server.calls('AssumeRole')).toMatchObject([{ key: 'BASE', form: { TokenCode: '123456' } }]);
  });
});
