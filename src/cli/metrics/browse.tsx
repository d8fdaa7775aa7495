import { MetricBrowser, type MetricBrowserProps } from '../../ui/metrics/browser.tsx';
import type { Context } from '../frame/context.ts';
import { openApp } from '../frame/open-app.tsx';

export function browseMetrics(context: Context, { search, namespace, scope }: MetricBrowserProps): Promise<void> {
  const within = search && namespace ? `Namespace="${namespace}" ${search}` : search;
  return openApp(context, {
    pane: 'metrics',
    show: <MetricBrowser search={within} namespace={namespace} scope={scope} />,
  });
}
