// The component that holds the heatmap and the revenue.
export default function ({ parentElement, data: { charts, pinned, unit, answered } }) {
  const [winners, revenue] = parentElement.querySelectorAll("figure");
  const content = JSON.stringify([charts, pinned, unit]);
  if (content !== winners.content) {
    winners.content = content;
    (winners.chart ??= new WinnersChart(winners)).show(charts.winners, pinned?.winners, unit);
    (revenue.chart ??= new RevenueChart(revenue)).show(charts.revenue, pinned?.revenue, unit);
  }
  announce("zones", charts.zones);
  announce("answered", answered);
  return () => setTimeout(() => winners.isConnected || announce("zones", []));
}
