import '@mantine/core/styles.css';
import '@mantine/dropzone/styles.css';
import '@mantine/notifications/styles.css';
import './shell/shell.css';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { guardHistory } from './kit/leave-guard.js';
import { App } from './shell/app.js';

const nonce = document.querySelector<HTMLElement>('meta[name=style-nonce]')?.nonce ?? '';
// The scroll lock of dialogs looks for the nonce of its style element under this name.
Object.assign(window, { __webpack_nonce__: nonce });
guardHistory();

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <App nonce={nonce} />
  </StrictMode>,
);
