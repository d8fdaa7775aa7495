import { balancer, database, lambda, ORDERS_API, queue } from '../resources.ts';
import { alarmArn, dynamic, graph, row, widget } from './widgets.ts';

const CHECKOUT = balancer('checkout');
const ALARMS = ['checkout-degraded', 'checkout-5xx', 'checkout-latency', 'orders-db-connections', 'orders-queue-age'];

export function overviewDashboard(): object {
  return {
    start: '-PT3H',
    widgets: [
      widget('text', [0, 0, 24, 2], {
        markdown:
          '**Shop overview.** If checkout is failing, follow the [incident runbook](https://wiki.example.com/incident).',
      }),
      widget('alarm', [0, 2, 12, 4], {
        title: 'Checkout alarms',
        alarms: ALARMS.map(alarmArn),
        sortBy: 'stateUpdatedTimestamp',
      }),
      graph([12, 2, 6, 4], 'Orders a minute', {
        view: 'singleValue',
        sparkline: true,
        metrics: [row(ORDERS_API, 'OrdersPlaced', { stat: 'Sum', label: 'Orders' })],
      }),
      graph([18, 2, 6, 4], 'Database connections', {
        view: 'gauge',
        metrics: [row(database('orders-db'), 'DatabaseConnections', { label: 'orders-db' })],
        yAxis: { left: { min: 0, max: 500 } },
        annotations: { horizontal: [{ value: 450, fill: 'above', color: '#d62728' }] },
      }),
      graph([0, 6, 12, 6], 'Checkout latency', {
        metrics: [
          row(CHECKOUT, 'TargetResponseTime', { stat: 'p50', label: 'p50' }),
          ['...', { stat: 'p90', label: 'p90' }],
          ['...', { stat: 'p99', label: 'p99' }],
        ],
        annotations: { horizontal: [{ value: 0.8, label: 'Target' }] },
      }),
      graph([12, 6, 12, 6], 'Checkout errors', { annotations: { alarms: [alarmArn('checkout-5xx')] } }),
      graph([0, 12, 12, 6], 'Requests by region', {
        stat: 'Sum',
        stacked: true,
        metrics: [
          row(CHECKOUT, 'RequestCount', { label: 'us-east-1' }),
          ['.', '.', '.', '.', { label: 'eu-west-1', region: 'eu-west-1' }],
        ],
      }),
      graph([12, 12, 12, 6], 'Order processing', {
        metrics: [
          [{ id: 'rate', expression: '100 * errors / runs', label: `Failed runs % (max ${dynamic('MAX')})` }],
          row(lambda('order-worker'), 'Errors', { id: 'errors', stat: 'Sum', visible: false }),
          ['.', 'Invocations', '.', '.', { id: 'runs', stat: 'Sum', visible: false }],
          row(queue('orders'), 'ApproximateAgeOfOldestMessage', {
            stat: 'Maximum',
            label: 'Oldest order',
            yAxis: 'right',
          }),
        ],
        yAxis: { left: { min: 0 }, right: { min: 0 } },
      }),
    ],
  };
}
