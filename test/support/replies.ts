const onTheWire = (item) =>
  Object.fromEntries(
    Object.entries(item).map(([key, value]) => [key, key.endsWith('Timestamp') ? Date.parse(value) / 1000 : value]),
  );

/** Has a sandbox answer with the alarms or the history of a reply that the AWS CLI printed. */
export function serveReply(server, reply) {
  const isHistory = 'AlarmHistoryItems' in reply;
  let asked;
  const isAsked = ({ AlarmName, StateValue, HistoryItemType }) =>
    (asked.AlarmNames ?? [asked.AlarmName ?? AlarmName]).includes(AlarmName) &&
    [undefined, StateValue].includes(asked.StateValue) &&
    [undefined, HistoryItemType].includes(asked.HistoryItemType);
  server.fault({
    kind: 'rewrite',
    operation: isHistory ? 'DescribeAlarmHistory' : 'DescribeAlarms',
    when(request) {
      asked = request.input;
      return true;
    },
    rewrite: () =>
      Object.fromEntries(
        Object.entries(reply)
          .filter(([, list]) => Array.isArray(list))
          .map(([key, list]) => [key, list.filter(isAsked).map(onTheWire)]),
      ),
  });
}
