import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { japaneseOf } from '../words/japanese.js';
import { language } from './i18n.js';

interface HostTextProps {
  children: string | null | undefined;
  /** In a list: cut to a few lines. */
  brief?: boolean;
  /** Without it, the text is small and dim. */
  plain?: boolean;
  japanese?: string;
}

/** What the host said, which is in English. A Japanese reader gets what is known of it first. */
export function HostText({ children, brief, plain, japanese: given }: HostTextProps): ReactNode {
  if (!children) return null;
  const japanese = language === 'ja' ? (given ?? japaneseOf(children)) : undefined;
  const look = { size: plain ? 'sm' : 'xs', c: plain ? undefined : 'dimmed' };
  return (
    <div title={brief ? [japanese, children].join('\n').trim() : undefined}>
      {japanese && (
        <Text size={look.size} lineClamp={brief ? 2 : undefined} style={{ whiteSpace: 'pre-line' }}>
          {japanese}
        </Text>
      )}
      <Text {...look} {...(japanese && { size: 'xs' })} lang="en" lineClamp={brief ? (japanese ? 1 : 2) : undefined}>
        {children}
      </Text>
    </div>
  );
}
