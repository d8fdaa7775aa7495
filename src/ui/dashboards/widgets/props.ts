import type { Widget } from '../../../core/dashboard/widget.ts';
import type { SeriesInterest } from '../../../live/source.ts';

/** What every kind of widget is given. */
export interface WidgetProps {
  readonly widget: Widget;
  readonly width: number;
  readonly height: number;
  readonly selected: boolean;
}

export interface TimedWidgetProps extends WidgetProps {
  readonly cursor: number | undefined;
  readonly interest: SeriesInterest;
}
