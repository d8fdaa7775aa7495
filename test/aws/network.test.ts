import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { proxyFor } from '../../src/aws/call/transport.ts';
import { describeFailure } from '../../src/lib/failure.ts';
import { hasProgram } from '../support/outside.ts';
import { scratchFolder } from '../support/scratch.ts';
import { envKeys, openHome } from './home.ts';
import { failureOf, json, openMock, xml } from './mock.ts';

test.each([
  ['*', true],
  ['example.com', true],
  ['other.org, .EXAMPLE.com', true],
  ['*.example.com', true],
  ['api.example.com:443', true],
  ['api.example.com:80', false],
  ['ample.com', false],
  ['10.0.0.0/8,', false],
])('NO_PROXY=%s exempts api.example.com: %s', (NO_PROXY, exempt) => {
  const proxy = proxyFor(new URL('https://api.example.com'), { https_proxy: '127.0.0.1:3128', NO_PROXY });
  expect(proxy?.href).toBe(exempt ? undefined : 'http://127.0.0.1:3128/');
});

test('NO_PROXY takes subnets', () => {
  const env = { HTTP_PROXY: 'http://127.0.0.1:3128', no_proxy: '10.0.0.0/8,::1' };
  const proxied = ['10.1.2.3', '[::1]', '11.1.2.3'].map((host) => Boolean(proxyFor(new URL(`http://${host}`), env)));
  expect(proxied).toEqual([false, false, true]);
});

test('HTTP_PROXY carries requests to a plain endpoint', async () => {
  const proxy = await openMock();
  const home = openHome({}, { ...envKeys('A'), HTTP_PROXY: proxy.url });
  await home.open({ endpointUrl: 'http://127.0.0.1:1' }).connect({}).call('ListMetrics', {});
  expect(proxy.calls()[0].path).toBe('http://127.0.0.1:1/');
});

test('a proxy of an unknown kind is refused without quoting its password', async () => {
  const home = openHome({}, { ...envKeys('A'), HTTP_PROXY: 'htp://me:hunter2@127.0.0.1:1' });
  const { message } = await failureOf(home.open().connect({}).call('ListMetrics', {}));
  expect(message).toBe('HTTP_PROXY is not an http, https or socks URL');
});

test('a CA bundle that is missing is named', async () => {
  const home = openHome({}, { ...envKeys('A'), AWS_CA_BUNDLE: '~/ca.pem' });
  await expect(home.open().connect({}).call('ListMetrics', {})).rejects.toThrow('CA bundle ~/ca.pem cannot be read');
});

describe.skipIf(!hasProgram('openssl'))('over TLS', () => {
  let tls;
  let bundle;
  beforeAll(() => {
    const folder = scratchFolder();
    const request = 'req -x509 -nodes -newkey rsa:2048 -keyout key -out cert -subj /CN=test';
    const name = ['-addext', 'subjectAltName=IP:127.0.0.1,DNS:localhost'];
    execFileSync('openssl', [...request.split(' '), ...name], { cwd: folder, stdio: 'ignore' });
    bundle = join(folder, 'cert');
    tls = { key: readFileSync(join(folder, 'key')), cert: readFileSync(bundle) };
  });

  const expiry = Date.now() + 3_600_000;
  function answer({ operation }, response) {
    if (operation === 'ListMetrics') {
      json(response, { Metrics: [] });
    } else if (operation === 'AssumeRole') {
      xml(
        response,
        operation,
        '<Credentials><AccessKeyId>R</AccessKeyId><SecretAccessKey>s</SecretAccessKey></Credentials>',
      );
    } else {
      json(response, {
        roleCredentials: { accessKeyId: 'S', secretAccessKey: 's', sessionToken: 't', expiration: expiry },
      });
    }
  }

  /** Tunnels to `server` alone. `tunnels` holds the local port of each, by which the server can tell them. */
  async function openProxy(server, refusal) {
    const proxy = await openMock();
    const tunnels = [];
    proxy.server.on('connect', (_request, client) => {
      client.on('error', () => {});
      if (refusal) return client.end(`HTTP/1.1 ${refusal}\r\ncontent-length: 0\r\n\r\n`);
      const far = connect(server.server.address().port, '127.0.0.1', () => {
        tunnels.push(far.localPort);
        client.write('HTTP/1.1 200 OK\r\n\r\n');
        client.pipe(far).pipe(client);
      }).on('error', () => {});
      onTestFinished(() => void far.destroy());
    });
    return { ...proxy, tunnels };
  }

  test('the proxy and the CA bundle serve SSO, STS and CloudWatch alike', async () => {
    const server = await openMock(answer, tls);
    const proxy = await openProxy(server);
    const ports = [];
    server.server.on('request', ({ socket }) => ports.push(socket.remotePort));
    const files = {
      '.aws/config': `[default]\nrole_arn = arn:aws:iam::1:role/r\nsource_profile = sso\nca_bundle = ${bundle}
[profile sso]\nsso_start_url = start\nsso_region = eu-west-1\nsso_account_id = 1\nsso_role_name = r`,
      [`.aws/sso/cache/${createHash('sha1').update('start').digest('hex')}.json`]: {
        accessToken: 't',
        expiresAt: new Date(expiry),
      },
    };
    const home = openHome(files, { AWS_ENDPOINT_URL: server.url, HTTPS_PROXY: proxy.url });
    await home.open().connect({}).call('ListMetrics', {});
    expect(server.calls().map((call) => call.operation)).toEqual([
      '/federation/credentials',
      'AssumeRole',
      'ListMetrics',
    ]);
    expect(proxy.tunnels).toEqual(expect.arrayContaining(ports));
  });

  test('REQUESTS_CA_BUNDLE, a file or a folder, counts where no other bundle is set', async () => {
    const server = await openMock(answer, tls);
    const home = openHome({ 'certs/0123abcd.0': readFileSync(bundle) }, envKeys('A'));
    const call = (variables) =>
      home
        .open({ endpointUrl: server.url, env: { ...process.env, ...variables } })
        .connect({})
        .call('ListMetrics', {});
    await call({ REQUESTS_CA_BUNDLE: bundle });
    await call({ REQUESTS_CA_BUNDLE: '~/certs' });
    await call({ REQUESTS_CA_BUNDLE: '~/none.pem', AWS_CA_BUNDLE: bundle });
    expect(server.calls()).toHaveLength(3);
  });

  test('NO_PROXY goes round the proxy', async () => {
    const server = await openMock(answer, tls);
    const variables = { HTTPS_PROXY: 'http://127.0.0.1:1', NO_PROXY: '127.0.0.1', AWS_CA_BUNDLE: bundle };
    const aws = openHome({}, { ...envKeys('A'), ...variables }).open({ endpointUrl: server.url });
    await aws.connect({}).call('ListMetrics', {});
    expect(server.calls()).toHaveLength(1);
  });

  test.each([
    ['an unknown certificate', undefined, /not trusted.*AWS_CA_BUNDLE/],
    ['an unknown certificate behind a proxy', '', /not trusted.*AWS_CA_BUNDLE/],
    ['a proxy that wants a password', '407 Who?', /proxy 127.0.0.1:\d+ refused.*407/],
    ['a proxy that cannot get through', '503 No route', /proxy 127.0.0.1:\d+ refused.*503/],
  ])('%s stops a write, certainly and without quoting the password', async (_name, refusal, wording) => {
    const server = await openMock(answer, tls);
    const proxy = await openProxy(server, refusal);
    const HTTPS_PROXY = refusal === undefined ? '' : `http://me:hunter2@${proxy.host}`;
    const aws = openHome({}, { ...envKeys('A'), HTTPS_PROXY }).open({ endpointUrl: server.url });
    const failure = await failureOf(aws.connect({}).call('DeleteAlarms', { AlarmNames: ['a'] }));
    expect(describeFailure(failure)).toMatch(wording);
    expect(describeFailure(failure)).not.toContain('hunter2');
    expect([failure.kind, server.calls()]).toEqual(['unreachable', []]);
  });

  test('a write that is cut inside a tunnel may have happened', async () => {
    const server = await openMock((_call, response) => response.destroy(), tls);
    const proxy = await openProxy(server);
    const home = openHome({}, { ...envKeys('A'), HTTPS_PROXY: proxy.url, AWS_CA_BUNDLE: bundle });
    const call = home
      .open({ endpointUrl: server.url })
      .connect({})
      .call('DeleteAlarms', { AlarmNames: ['a'] });
    expect([(await failureOf(call)).kind, server.calls().length]).toEqual(['unknown-fate', 1]);
  });
});
