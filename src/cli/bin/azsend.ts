#!/usr/bin/env node
import { main } from '../main.js';

await main(['send', ...process.argv.slice(2)]);
