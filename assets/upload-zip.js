// Leaves out of a ZIP archive what the server would pass over, so that its videos are never sent.
//
// gaitdashSlimZip(file, ask) resolves to a file with the same list of members, in which only those
// that `ask(names)` wants have their bytes. Nothing is unpacked. Any other file comes back as it is.
(function () {
  "use strict";

  const END = 0x06054b50;
  const END_64 = 0x06064b50;
  const MEMBER = 0x02014b50;
  const LARGE = 0xffffffff;
  const MAX_DIRECTORY_BYTES = 20e6;

  const read = async (file, start, end) => new DataView(await file.slice(start, end).arrayBuffer());
  const u16 = (view, at) => view.getUint16(at, true);
  const u32 = (view, at) => view.getUint32(at, true);
  const u64 = (view, at) => Number(view.getBigUint64(at, true));

  /** Return where the list of members starts, and its length. */
  async function findDirectory(file) {
    const tail = await read(file, Math.max(0, file.size - 66000));
    let end = tail.byteLength - 22;
    while (u32(tail, end) !== END) end -= 1;
    const end64 = end - 76;
    if (end64 >= 0 && u32(tail, end64) === END_64) return [u64(tail, end64 + 48), u64(tail, end64 + 40)];
    return [u32(tail, end + 16), u32(tail, end + 12)];
  }

  /** A position past 4 GB is kept in an extra field, after those of the sizes that are as large. */
  function largePositionAt(directory, record) {
    let field = record + 46 + u16(directory, record + 28);
    while (u16(directory, field) !== 1) field += 4 + u16(directory, field + 2);
    return field + 4 + 8 * [20, 24].filter((size) => u32(directory, record + size) === LARGE).length;
  }

  function membersOf(directory) {
    const members = [];
    for (let record = 0; record < directory.byteLength; ) {
      if (u32(directory, record) !== MEMBER) throw new RangeError("Not a ZIP directory");
      const [nameBytes, extraBytes, commentBytes] = [28, 30, 32].map((at) => u16(directory, record + at));
      const large = u32(directory, record + 42) === LARGE && largePositionAt(directory, record);
      const positionAt = record + 42;
      members.push({
        // The server decides by the ASCII in a name, so the code page does not matter here.
        name: new TextDecoder().decode(new Uint8Array(directory.buffer, record + 46, nameBytes)),
        start: large ? u64(directory, large) : u32(directory, positionAt),
        moveTo: (to) => (large ? directory.setBigUint64(large, BigInt(to), true) : directory.setUint32(positionAt, to, true)),
      });
      record += 46 + nameBytes + extraBytes + commentBytes;
    }
    return members.sort((a, b) => a.start - b.start);
  }

  function endRecord(count, directoryBytes, start) {
    const end = new DataView(new ArrayBuffer(22));
    end.setUint32(0, END, true);
    for (const at of [8, 10]) end.setUint16(at, Math.min(count, 0xffff), true);
    end.setUint32(12, directoryBytes, true);
    end.setUint32(16, start, true);
    return end;
  }

  async function listed(file) {
    try {
      const [start, length] = await findDirectory(file);
      if (length > MAX_DIRECTORY_BYTES) return null;
      const directory = await read(file, start, start + length);
      return { start, directory, members: membersOf(directory) };
    } catch {
      return null; // The server says what is wrong with it.
    }
  }

  window.gaitdashSlimZip = async function (file, ask) {
    const zip = /\.zip$/i.test(file.name) && (await listed(file));
    if (!zip || !zip.members.length) return file;
    const wanted = await ask(zip.members.map(({ name }) => name));
    if (wanted.every(Boolean)) return file;
    const parts = [];
    let size = 0;
    zip.members.forEach(({ start, moveTo }, index) => {
      // Of the others only the fixed part of the header stays, so that no two share a position.
      const end = wanted[index] ? (zip.members[index + 1]?.start ?? zip.start) : start + 30;
      parts.push(file.slice(start, end));
      moveTo(size);
      size += end - start;
    });
    if (size >= LARGE) return file;
    const end = endRecord(zip.members.length, zip.directory.byteLength, size);
    return new File([...parts, zip.directory, end], file.name);
  };
})();
