import { ColorSwatch, Group, Text, VisuallyHidden } from '@mantine/core';
import { useElementSize } from '@mantine/hooks';
import type { ReactNode } from 'react';
import type { Dashboard } from '../../console/dashboard.schema.js';
import { formatCount, formatTime } from '../kit/format.js';
import { t } from '../kit/i18n.js';

type Hour = Dashboard['hours'][number];

const SERIES = [
  { field: 'inputs', label: t('入力', 'In'), color: '#91a7ff' },
  { field: 'outputs', label: t('出力', 'Out'), color: '#3b5bdb' },
  { field: 'failures', label: t('失敗', 'Failed'), color: '#e03131' },
] as const;
const [HEIGHT, TOP, BOTTOM, LEFT] = [170, 8, 20, 40];

const clockOf = (hour: Hour): string => formatTime(hour.at).slice(11, 16);
const totalOf = (hour: Hour): number => hour.inputs + hour.outputs + hour.failures;
const describe = (hour: Hour): string =>
  `${clockOf(hour)} ${SERIES.map(({ field, label }) => `${label} ${formatCount(hour[field])}`).join(', ')}`;

/** A round number of which four reach `most`. */
function stepFor(most: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, most / 4)));
  return power * [1, 2, 3, 5, 10].find((factor) => factor * power * 4 >= most)!;
}

export function ChartLegend({ hours }: { hours: Hour[] }): ReactNode {
  return (
    <Group gap="md">
      {SERIES.map(({ field, label, color }) => (
        <Group key={field} gap={4}>
          <ColorSwatch color={color} size={10} withShadow={false} />
          <Text size="xs">
            {label} <b>{formatCount(hours.reduce((sum, hour) => sum + hour[field], 0))}</b>
          </Text>
        </Group>
      ))}
    </Group>
  );
}

export function TransferChart({ hours }: { hours: Hour[] }): ReactNode {
  const { ref, width } = useElementSize();
  const step = stepFor(Math.max(0, ...hours.map(totalOf)));
  const y = (count: number): number => HEIGHT - BOTTOM - (count / (step * 4)) * (HEIGHT - BOTTOM - TOP);
  const slot = Math.max(0, width - LEFT) / Math.max(1, hours.length);
  return (
    <div ref={ref} className="chart">
      <svg width="100%" height={HEIGHT} aria-hidden>
        {[0, 1, 2, 3, 4].map((line) => (
          <g key={line}>
            <line x1={LEFT} x2="100%" y1={y(line * step)} y2={y(line * step)} />
            <text x={LEFT - 6} y={y(line * step) + 4} textAnchor="end">
              {formatCount(line * step)}
            </text>
          </g>
        ))}
        {hours.map((hour, index) => (
          <g key={hour.at} transform={`translate(${LEFT + index * slot})`}>
            <title>{describe(hour)}</title>
            {SERIES.map(({ field, color }, level) => {
              const upTo = SERIES.slice(0, level + 1).reduce((sum, series) => sum + hour[series.field], 0);
              const height = hour[field] && Math.max(2, y(0) - y(hour[field]));
              return <rect key={field} x={slot * 0.15} width={slot * 0.7} y={y(upTo)} height={height} fill={color} />;
            })}
            {index % 3 === 0 && (
              <text x={slot / 2} y={HEIGHT - 4} textAnchor="middle">
                {clockOf(hour)}
              </text>
            )}
          </g>
        ))}
      </svg>
      <VisuallyHidden component="ul">
        {hours.filter(totalOf).map((hour) => (
          <li key={hour.at}>{describe(hour)}</li>
        ))}
      </VisuallyHidden>
    </div>
  );
}
