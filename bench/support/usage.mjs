// What the kernel has counted for a running process.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { sum } from './statistics.mjs';

/** The most that was ever resident, shared pages of the binary included. Nothing once the process has exited. */
export function peakMegabytes(pid) {
  const status = existsSync(`/proc/${pid}`) ? readFileSync(`/proc/${pid}/status`, 'utf8') : '';
  const kilobytes = /VmHWM:\s*(\d+)/.exec(status)?.[1];
  return kilobytes && (Number(kilobytes) * 1024) / 1e6;
}

/** Over all threads. The scheduler counts nanoseconds, where `stat` counts ticks of 10 ms. */
export function cpuMilliseconds(pid) {
  const ofThread = (id) => Number.parseInt(readFileSync(`/proc/${pid}/task/${id}/schedstat`, 'utf8'), 10);
  return sum(readdirSync(`/proc/${pid}/task`).map(ofThread)) / 1e6;
}
