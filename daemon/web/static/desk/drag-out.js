// A download that can be dragged onto a DAW's track as a file. Chrome and Edge do that; other browsers drag the link.

import { finishTyping } from "../drafts.js";
import { model } from "../song/model.js";

const LONGEST_NAME = 60;

/** @type {(link: HTMLAnchorElement, mediaType: string, extension: string) => void} */
export function letDragOut(link, mediaType, extension) {
  if ("chrome" in window) link.title += ": click, or drag it into the DAW";
  link.ondragstart = ({ dataTransfer }) => {
    finishTyping(); // the file is fetched at the drop
    const words = model.now.sheet?.title.match(/[\p{L}\p{M}\p{N}]+/gu) ?? ["chords"];
    const name = words.join("-").slice(0, LONGEST_NAME);
    dataTransfer?.setData("DownloadURL", `${mediaType}:${name}${extension}:${link.href}`);
  };
}
