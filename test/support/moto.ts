import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** Starts moto on a free loopback port. Call `close` in `afterAll`. */
export async function startMoto() {
  const server = spawn('moto_server', ['-H', '127.0.0.1', '-p', '0'], { stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(server, 'exit');
  const url = await new Promise((resolve, reject) => {
    let log = '';
    server.stderr.on('data', (chunk) => {
      log = (log + chunk).slice(-4000);
      const [, found] = /Running on (http:\/\/127\.0\.0\.1:\d+)\D/.exec(log) ?? [];
      if (found) resolve(found);
    });
    exited.then(() => reject(new Error(`moto_server stopped: ${log}`)), reject);
  });
  return {
    url,
    async close() {
      server.kill('SIGKILL');
      await exited;
    },
  };
}
