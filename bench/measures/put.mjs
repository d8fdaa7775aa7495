// Publishing a file takes the same memory however long it is.
import { cwtop } from '../support/lab.mjs';
import { noted, relative } from '../support/report.mjs';
import { peakMegabytes } from '../support/usage.mjs';

const [FEW, MANY] = [100_000, 1_000_000];
const QUEUES = 50;
const LOOK_EVERY_MS = 20;

/** A point a minute for each queue, up to now. */
function csvOf(points) {
  const now = Date.now();
  const rows = Array.from({ length: points }, (_, index) => {
    const time = new Date(now - Math.floor((points - index) / QUEUES) * 60_000).toISOString();
    return `${time},${index % 997},queue-${index % QUEUES}\n`;
  });
  return `timestamp,value,Queue\n${rows.join('')}`;
}

async function put(lab, points) {
  const user = lab.user(await lab.sandbox({ metrics: 0 }));
  const command = cwtop('put', 'Bench', 'Backlog', '--file', lab.file('points.csv', csvOf(points)), '--json');
  let [megabytes, looking] = [0, undefined];
  const { output, ms } = await lab
    .run(command, user, ({ pid }) => {
      looking = setInterval(() => (megabytes = peakMegabytes(pid) ?? megabytes), LOOK_EVERY_MS);
    })
    .finally(() => clearInterval(looking));
  if (JSON.parse(output).sent !== points) throw new Error(`Not every point was sent: ${output}`);
  return { megabytes, ms };
}

export async function measure(lab) {
  const [few, many] = [await put(lab, FEW), await put(lab, MANY)];
  return [
    relative('Peak memory: put 1,000,000 points', many.megabytes, 'MB', 1.25, {
      name: '100,000',
      value: few.megabytes,
    }),
    noted('… the time that they take', many.ms / 1000, 's'),
  ];
}
