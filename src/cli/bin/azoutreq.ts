#!/usr/bin/env node
import { main } from '../main.js';

await main(['outreq', ...process.argv.slice(2)]);
