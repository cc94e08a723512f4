import type { LiveChord, Status } from "./live/shapes.js";

export function showChord(chord: LiveChord): void;
export function showInput(status: Status): void;
export function clearStage(): void;
