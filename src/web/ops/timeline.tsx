import { Text, Timeline } from '@mantine/core';
import type { ReactNode } from 'react';
import { formatTime } from '../kit/format.js';
import { HostText } from '../kit/host-text.js';
import type { Label } from './labels.js';

export interface Moment {
  at: string;
  label: Label;
  who?: string | null;
  detail?: string | null;
}

export function History({ moments }: { moments: Moment[] }): ReactNode {
  return (
    <Timeline bulletSize={12} lineWidth={2} active={moments.length}>
      {moments.map(({ at, label: [text, color], who, detail }, index) => (
        <Timeline.Item
          key={index}
          color={color}
          mt={index && 'sm'}
          title={
            <Text size="sm" fw={600} lh={1}>
              {text}
            </Text>
          }
        >
          <Text size="xs" c="dimmed">
            {formatTime(at)} {who}
          </Text>
          <HostText>{detail}</HostText>
        </Timeline.Item>
      ))}
    </Timeline>
  );
}
