import { eventOf } from '../../core/alarm/event.ts';
import { loaded } from '../../live/watch.ts';
import { eventLine } from '../../text/alarm/history.ts';
import { formatTimestamp } from '../../text/time.ts';
import { placesFor } from '../../ui/alarms/locate.ts';
import { EXIT, type ExitCode } from '../frame/command.ts';
import type { Context } from '../frame/context.ts';
import { rangeFromFlags } from '../frame/range.ts';
import { alarmTarget, findAlarm, movedTo } from './show.ts';

export async function showHistory(context: Context, [text = '']: readonly string[]): Promise<ExitCode> {
  const { mode, output, utc } = context;
  const target = alarmTarget(text, context.clock.now());
  const range = await rangeFromFlags(context);
  const { source } = await context.connect();
  const [place] = await placesFor(source, target);
  const items = await loaded(
    source.history({ alarmName: target.name, place, range, limit: mode === 'live' ? 1 : undefined }),
  );
  // History outlives a deleted alarm, so the name is doubted only when there is none.
  if (items.length === 0) await findAlarm(context, target);

  if (mode === 'live')
    return (await import('./views.tsx')).showHistoryView(
      await movedTo(context, place),
      { name: target.name, place },
      range,
    );
  if (mode === 'json') output.json({ AlarmHistoryItems: items.map(({ raw }) => raw) });
  else if (items.length === 0)
    output.note(range ? 'Nothing happened in this range.' : 'Nothing happened in the last 30 days.');
  else
    output.lines(
      items.map((item) => [
        { text: `${formatTimestamp(item.time, utc)}  `, role: 'muted' },
        ...eventLine(eventOf(item)),
      ]),
    );
  return EXIT.done;
}
