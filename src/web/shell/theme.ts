import { createTheme, type CSSVariablesResolver } from '@mantine/core';
import { t } from '../kit/i18n.js';

const closeButtonProps = { 'aria-label': t('閉じる', 'Close') };

export const theme = createTheme({
  primaryColor: 'indigo',
  primaryShade: 8,
  defaultRadius: 'md',
  cursorType: 'pointer',
  respectReducedMotion: true,
  fontFamily: '"Segoe UI", "BIZ UDPGothic", "Hiragino Sans", "Noto Sans CJK JP", "Noto Sans JP", Meiryo, sans-serif',
  fontFamilyMonospace: '"BIZ UDGothic", "Noto Sans Mono CJK JP", "MS Gothic", Osaka-Mono, monospace',
  headings: { sizes: { h1: { fontSize: '1.375rem' }, h2: { fontSize: '1rem' }, h3: { fontSize: '0.875rem' } } },
  components: {
    Badge: { defaultProps: { variant: 'light', radius: 'sm', tt: 'none' } },
    Modal: { defaultProps: { centered: true, closeButtonProps } },
    Drawer: { defaultProps: { position: 'right', closeButtonProps } },
    Notification: { defaultProps: { withBorder: true, closeButtonProps } },
    Table: { defaultProps: { horizontalSpacing: 'sm', verticalSpacing: 7 } },
  },
});

/** Darker than the library's, for a contrast of 4.5 to 1. */
const INKS = {
  indigo: '#3451c6',
  red: '#b42318',
  orange: '#a8430a',
  yellow: '#805800',
  green: '#1b6e30',
  teal: '#066a4d',
  cyan: '#0a6676',
  blue: '#155a9c',
  gray: '#495057',
};

export const cssVariables: CSSVariablesResolver = () => ({
  variables: {},
  dark: {},
  light: {
    '--mantine-color-text': '#1b2130',
    '--mantine-color-dimmed': '#59616f',
    '--mantine-color-placeholder': '#6f7682',
    '--mantine-color-error': INKS.red,
    ...Object.fromEntries(
      Object.entries(INKS).flatMap(([name, ink]) => [
        ...['text', 'light-color', 'filled', 'outline'].map((use) => [`--mantine-color-${name}-${use}`, ink] as const),
        [
          `--mantine-color-${name}-light-hover`,
          `color-mix(in srgb, var(--mantine-color-${name}-1), white 45%)`,
        ] as const,
        [`--mantine-color-${name}-filled-hover`, `color-mix(in srgb, ${ink}, black 15%)`] as const,
      ]),
    ),
  },
});
