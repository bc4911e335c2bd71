const Page = 4 * 1024 // 4 KB
