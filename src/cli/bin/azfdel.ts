#!/usr/bin/env node
import { main } from '../main.js';

await main(['fdel', ...process.argv.slice(2)]);
