window.__env = {"flags":{"labs":"on"},"pageSize":"2","shopName":"Zo\u00eb's \u003c/script> \"\ud83c\udf3f\""};
